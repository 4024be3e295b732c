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
    Layout,
    bit_of,
    class_in,
)
from apexbatch.kernels.reducibility.switch_tree import END, PIVOT, VECTOR, Table

ONE = np.int64(1)
# A point of a level is two cells. WHOLE: all the colourings merged into the point are alive.
# DOUBTED: they are, and one of them has no semi-matching yet. The level of n points starts at point n.
WHOLE, DOUBTED = range(2)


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
def _descend(levels: Words, points: int, vector: int, pivot: int) -> bool:
    """Merge the points of a level that one chain switches into each other. Say whether any is doubted."""
    doubts = no_lanes()
    for merged in range(points >> 1, points):
        a = merged + (merged & -pivot)
        b = a ^ vector
        whole = load(levels, 2 * a + WHOLE) & load(levels, 2 * b + WHOLE)
        doubted = whole & (load(levels, 2 * a + DOUBTED) | load(levels, 2 * b + DOUBTED))
        store(levels, 2 * merged + WHOLE, whole)
        store(levels, 2 * merged + DOUBTED, doubted)
        doubts = doubts | doubted
    return any_lane(doubts)


@routine
def _ascend(levels: Words, points: int, vector: int, pivot: int) -> bool:
    """Lift the doubts that were settled below `_descend`. Say whether any is left."""
    doubts = no_lanes()
    for merged in range(points >> 1, points):
        a = merged + (merged & -pivot)
        b = a ^ vector
        unsettled = ~load(levels, 2 * merged + WHOLE) | load(levels, 2 * merged + DOUBTED)
        at_a = load(levels, 2 * a + DOUBTED) & unsettled
        at_b = load(levels, 2 * b + DOUBTED) & unsettled
        store(levels, 2 * a + DOUBTED, at_a)
        store(levels, 2 * b + DOUBTED, at_b)
        doubts = doubts | at_a | at_b
    return any_lane(doubts)


@routine
def _settle(levels: Words, points: int, vector: int) -> bool:
    """At a leaf, a point has its semi-matching if the last switch leads to a whole point."""
    doubts = no_lanes()
    for a in range(points, 2 * points):
        doubted = load(levels, 2 * a + DOUBTED) & ~load(levels, 2 * (a ^ vector) + WHOLE)
        store(levels, 2 * a + DOUBTED, doubted)
        doubts = doubts | doubted
    return any_lane(doubts)


@routine
def _try_semi_matchings(nodes: Table, node: int, last: int, levels: Words, points: int, path: Table) -> bool:
    """Leave doubted just the points that no semi-matching settles. Say whether there are any."""
    depth, end, doubts = 0, last, True
    while True:
        if doubts and node < end:
            if nodes[node, END] == node + 1:
                doubts = _settle(levels, points, nodes[node, VECTOR])
                node += 1
            elif _descend(levels, points, nodes[node, VECTOR], nodes[node, PIVOT]):
                path[depth] = node
                depth, points, end, node = depth + 1, points >> 1, nodes[node, END], node + 1
            else:
                node = nodes[node, END]
        elif depth == 0:
            return doubts
        else:
            depth, points, node = depth - 1, points << 1, end
            doubts = _ascend(levels, points, nodes[path[depth], VECTOR], nodes[path[depth], PIVOT])
            end = nodes[path[depth - 1], END] if depth else last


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
    if _try_semi_matchings(layout.nodes, node, last, colorings.levels, points, colorings.path):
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
