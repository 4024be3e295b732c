"""The largest semi-consistent set among the colourings that are still alive (Definition 3.5).

A *sweep* takes one block and removes each colouring that has no semi-matching under which all its switches
are alive. The order of sweeps changes the time taken, but not the set that is left.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apexbatch.kernels.jit import routine
from apexbatch.kernels.reducibility.lanes import (
    WORDS,
    Words,
    any_lane,
    bit_count,
    load,
    lowest_bit,
    no_lanes,
    store,
)
from apexbatch.kernels.reducibility.layout import (
    BLOCK,
    CELLS,
    COST,
    END_NODE,
    FIRST_CELL,
    FIRST_NODE,
    FIRST_RECORD,
    TURNS,
    Layout,
    bit_of,
    class_in,
)
from apexbatch.kernels.reducibility.levels import DOUBTED, WHOLE, try_semi_matchings
from apexbatch.kernels.reducibility.switch_tree import Table
from apexbatch.kernels.reducibility.turns import copy_turned, merge_turned

ONE = np.int64(1)


class Colorings(NamedTuple):
    """A set of ring colourings that only shrinks, and the room to sweep it."""

    alive: Words
    changed_lanes: Words  # A cell for each block: the lanes that lost a colouring since its last sweep.
    losses: Table  # For each block, how many colourings they lost.
    levels: Words
    path: Table
    sweeps: NDArray[np.int32]  # Empty, or for each bit in use the sweep of its block that cleared it.


@routine
def revive_all(layout: Layout, colorings: Colorings) -> None:
    for block in range(len(layout.blocks)):
        first = layout.blocks[block, FIRST_CELL]
        for cell in range(first, first + layout.blocks[block, CELLS]):
            store(colorings.alive, cell, load(layout.used_lanes, block))
        store(colorings.changed_lanes, block, no_lanes())
        colorings.losses[block] = 0


@routine
def count_alive(colorings: Colorings) -> int:
    """Each colouring has three bits, but the one in a single colour has two."""
    bits = 0
    for word in range(len(colorings.alive)):
        bits += bit_count(colorings.alive[word])
    return (bits + 2) // 3


@routine
def is_alive(layout: Layout, colorings: Colorings, one: int, other: int) -> bool:
    """Whether the colouring with these two colour classes is in the set."""
    bit = bit_of(layout, one, other)
    return bool(colorings.alive[np.uint64(bit >> 6)] >> (bit & 63) & 1)


@routine
def clear(layout: Layout, colorings: Colorings, one: int, other: int) -> None:
    """Clear the one of a colouring's three bits that belongs to these two colour classes."""
    bit = bit_of(layout, one, other)
    block = int(layout.places[np.uint64(one | other), BLOCK])
    colorings.alive[np.uint64(bit >> 6)] &= ~(ONE << (bit & 63))
    colorings.changed_lanes[np.uint64(block * WORDS + (bit >> 6 & WORDS - 1))] |= ONE << (bit & 63)
    colorings.losses[np.uint64(block)] += 1


@routine
def _remove_doubted(layout: Layout, colorings: Colorings, block: int, sweep: int) -> None:
    first, points = layout.blocks[block, FIRST_CELL], layout.blocks[block, CELLS]
    for cell in range(points):
        doubted = 2 * (points + cell) + DOUBTED
        if not any_lane(load(colorings.levels, doubted)):
            continue
        store(
            colorings.alive,
            first + cell,
            load(colorings.alive, first + cell) & ~load(colorings.levels, doubted),
        )
        for word in range(WORDS):
            lanes = colorings.levels[doubted * WORDS + word]
            while lanes:
                lane = lowest_bit(lanes)
                lanes ^= ONE << lane
                support = int(layout.supports[np.uint64(block), np.uint64(64 * word + lane)])
                one, third = class_in(layout, support, cell), layout.ring ^ support
                clear(layout, colorings, one, third)
                clear(layout, colorings, one ^ support, third)
                if len(colorings.sweeps):
                    colorings.sweeps[
                        layout.blocks[block, FIRST_RECORD] + (64 * word + lane) * points + cell
                    ] = sweep


@routine
def _sweep(layout: Layout, colorings: Colorings, block: int, sweep: int) -> None:
    first, points = layout.blocks[block, FIRST_CELL], layout.blocks[block, CELLS]
    node, last = layout.blocks[block, FIRST_NODE], layout.blocks[block, END_NODE]
    # In a lane that has lost nothing, every colouring still has the semi-matching that it had before.
    changed = load(colorings.changed_lanes, block)
    store(colorings.changed_lanes, block, no_lanes())
    colorings.losses[block] = 0
    doubts = no_lanes()
    for cell in range(points):
        alive = load(colorings.alive, first + cell)
        store(colorings.levels, 2 * (points + cell) + WHOLE, alive)
        store(colorings.levels, 2 * (points + cell) + DOUBTED, alive & changed)
        doubts = doubts | (alive & changed)
    # An empty tree is a single chain, whose switch only renames the colours.
    if node == last or not any_lane(doubts):
        return
    copy_turned(colorings.levels, points, layout.blocks[block, TURNS])
    if try_semi_matchings(layout.nodes, node, last, colorings.levels, points, colorings.path):
        merge_turned(colorings.levels, points, layout.blocks[block, TURNS])
        _remove_doubted(layout, colorings, block, sweep)


@routine
def shrink(layout: Layout, colorings: Colorings) -> None:
    """Sweep until no block has changed, always the one that has lost most for what it costs."""
    sweep = 0
    while True:
        chosen, best = -1, 0.0
        for block in range(len(layout.blocks)):
            promise = colorings.losses[block] / layout.blocks[block, COST]
            if promise > best:
                chosen, best = block, promise
        if chosen < 0:
            return
        sweep += 1
        _sweep(layout, colorings, chosen, sweep)
