"""Where the bits of a ring colouring are kept.

Up to permuting the colours, a colouring has one bit for each pair of colours. The set of ring edges in that
pair, its *support*, picks a lane. How the two colours alternate on the support picks a cell. Supports with
equally many edges on each ring have the same semi-matchings, so up to 512 of them form a *block*.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apexbatch.kernels.jit import routine
from apexbatch.kernels.reducibility.lanes import LANES, Words, lowest_bit
from apexbatch.kernels.reducibility.switch_tree import END, Table, switch_tree
from apexbatch.kernels.reducibility.turns import turns_for

# Columns of a block. FIRST_RECORD counts the bits of earlier blocks without their unused lanes.
FIRST_CELL, CELLS, FIRST_NODE, END_NODE, COST, TURNS, FIRST_RECORD = range(7)
# Columns of a support: its bit in the first cell of its block, and the block.
FIRST_BIT, BLOCK = range(2)
# Planes of the table for half a ring.
PACK, SPREAD = range(2)


class Layout(NamedTuple):
    """Everything that depends only on the ring sizes. Sets of ring edges are bit masks."""

    ring: int  # The set of all ring edges.
    half: int  # The number of edges in the lower half.
    halves: NDArray[np.int16]  # See `_half_table`.
    places: NDArray[np.int32]  # A row for each support.
    supports: NDArray[np.int32]  # The support in each lane of each block.
    used_lanes: Words  # A cell for each block.
    blocks: Table
    nodes: Table


def _half_table(half: int) -> NDArray[np.int16]:
    """For a support s, PACK takes a subset of s to its bits within s, and SPREAD takes them back."""
    support, value = np.indices((1 << half, 1 << half))
    packed, spread, rank = np.zeros((3, *value.shape), np.int64)
    for edge in range(half):
        inside = support >> edge & 1
        packed |= (value >> edge & inside) << rank
        spread |= (value >> rank & inside) << edge
        rank += inside
    return np.stack([packed, spread]).astype(np.int16).ravel()


def _supports_by_sizes(rings: tuple[int, ...]) -> Iterator[tuple[tuple[int, ...], Table]]:
    """Each choice of a number of edges on each ring, with its supports. The whole ring comes last."""
    every = np.arange(1 << sum(rings))
    spans = pairwise(accumulate(rings, initial=0))
    counts = [np.bitwise_count(every & ((1 << end) - (1 << start))) for start, end in spans]
    kinds = np.ravel_multi_index(counts, [ring + 1 for ring in rings]) if rings else every
    for alike in np.split(np.argsort(kinds, kind="stable"), np.cumsum(np.bincount(kinds))[:-1]):
        yield tuple(int(count[alike[0]]) for count in counts), alike


@lru_cache(maxsize=256)
def layout_of(rings: tuple[int, ...]) -> Layout:
    size = sum(rings)
    places = np.zeros((1 << size, 2), np.int32)
    blocks: list[tuple[int, ...]] = []
    supports, trees = [], []
    first_cell = first_node = first_record = 0
    for sizes, alike in _supports_by_sizes(rings):
        turns = turns_for(sizes, len(alike))
        tree = switch_tree(sizes, turns).copy()
        tree[:, END] += first_node
        cells = 1 << max(sum(sizes) - 1, 0)
        for members in np.split(alike, range(LANES, len(alike), LANES)):
            places[members, FIRST_BIT] = first_cell * LANES + np.arange(len(members))
            places[members, BLOCK] = len(blocks)
            supports.append(members)
            cost = (len(tree) + 8) << (sum(sizes) // 2)
            blocks.append((first_cell, cells, first_node, first_node + len(tree), cost, turns, first_record))
            first_record += cells * len(members)
            first_cell += cells
        trees.append(tree)
        first_node += len(tree)
    used = np.arange(LANES) < np.array([[len(members)] for members in supports])
    padded = np.zeros(used.shape, np.int32)
    padded[used] = np.concatenate(supports)
    used_lanes = (used.reshape(-1, 64) << np.arange(64)).sum(axis=1)
    half = (size + 1) // 2
    return Layout(
        (1 << size) - 1,
        half,
        _half_table(half),
        places,
        padded,
        used_lanes,
        np.array(blocks),
        np.vstack(trees),
    )


@routine
def _look_up(layout: Layout, plane: int, support: int, value: int) -> int:
    return int(layout.halves[np.uint64((plane << layout.half | support) << layout.half | value)])


@routine
def cell_of(layout: Layout, one: int, other: int) -> int:
    """The cell, within its block, of the colourings that have these two colour classes."""
    support = one | other
    unlike_first = other if one & support & -support else one
    low = (1 << layout.half) - 1
    lower = _look_up(layout, PACK, support & low, unlike_first & low)
    upper = _look_up(layout, PACK, support >> layout.half, unlike_first >> layout.half)
    return (upper * (_look_up(layout, PACK, support & low, low) + 1) + lower) >> 1


@routine
def class_in(layout: Layout, support: int, cell: int) -> int:
    """The colour class that `cell_of` packs: the one without the first edge of the support."""
    low = (1 << layout.half) - 1
    lower_bits = _look_up(layout, PACK, support & low, low)
    lower = _look_up(layout, SPREAD, support & low, cell << 1 & lower_bits)
    upper = _look_up(layout, SPREAD, support >> layout.half, cell << 1 >> lowest_bit(lower_bits + 1))
    return upper << layout.half | lower


@routine
def bit_of(layout: Layout, one: int, other: int) -> int:
    return int(layout.places[np.uint64(one | other), FIRST_BIT]) + cell_of(layout, one, other) * LANES
