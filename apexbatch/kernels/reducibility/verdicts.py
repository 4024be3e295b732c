"""Semi-reducibility of one island: allocate the arrays, run the kernels, and read the answer."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, combinations

import numpy as np

from apexbatch.kernels.jit import kernel
from apexbatch.kernels.reducibility.deletions import MOST_DELETED, first_reducer
from apexbatch.kernels.reducibility.extensions import ROOM, Search, meets
from apexbatch.kernels.reducibility.fixed_point import Colorings, count_alive, revive_all, shrink
from apexbatch.kernels.reducibility.lanes import LANES, WORDS, allocate
from apexbatch.kernels.reducibility.layout import (
    BLOCK,
    CELLS,
    FIRST_BIT,
    FIRST_CELL,
    FIRST_RECORD,
    Layout,
    layout_of,
)
from apexbatch.kernels.reducibility.plane import EDGE_COLUMNS, MAX_FACES, VERTEX_COLUMNS, Plane, survey
from apexbatch.kernels.reducibility.switch_tree import Table
from apexbatch.model.island import Certificate, Island
from apexbatch.model.island_limits import check_size
from apexbatch.reference.reducibility import Analysis

EXTENDABLE = 0
RESIDUAL = 1 << 32


@kernel
def _decide(
    plane: Plane, search: Search, layout: Layout, colorings: Colorings, chosen: Table
) -> tuple[int, int, int]:
    """The numbers of colourings that do not extend, of those in the residual, and of edges in `chosen`."""
    survey(plane)
    revive_all(layout, colorings)
    meets(plane, search, layout, colorings, np.bool_(True))
    stuck = count_alive(colorings)
    shrink(layout, colorings)
    residual = count_alive(colorings)
    return stuck, residual, first_reducer(plane, search, layout, colorings, chosen) if residual else 0


def _plane_of(island: Island) -> Plane:
    order = len(island.rows)
    return Plane(
        island.ring_size,
        island.ring_size + island.dummies,
        rows=np.fromiter(chain.from_iterable(island.rows), np.int64),
        edges=np.zeros((island.edge_count, EDGE_COLUMNS), np.int64),
        vertices=np.zeros((order, VERTEX_COLUMNS), np.int64),
        face_of=np.zeros(3 * order, np.int64),
        unvisited=np.zeros(MAX_FACES, np.int64),
    )


def _run(island: Island, most_deleted: int, record: bool = False) -> tuple[Analysis, Colorings]:
    check_size(island)
    layout, size, steps = layout_of(island.rings), island.ring_size, len(island.rows) + 1
    blocks, total = len(layout.blocks), (3**size + 1) // 2
    colorings = Colorings(
        alive=allocate(int(layout.blocks[-1, FIRST_CELL] + layout.blocks[-1, CELLS])),
        changed_lanes=np.empty(blocks * WORDS, np.int64),
        losses=np.empty(blocks, np.int64),
        levels=allocate(4 * int(layout.blocks[-1, CELLS])),
        path=np.empty(size, np.int64),
        sweeps=np.zeros(total if record else 0, np.int32),
    )
    search = Search(np.empty(steps * ROOM, np.int64), np.zeros(steps, np.int64))
    chosen = np.empty(most_deleted, np.int64)
    stuck, residual, deleted = _decide(_plane_of(island), search, layout, colorings, chosen)
    certificate = Certificate(
        "C" if deleted else "none" if residual else "D", tuple(chosen[:deleted].tolist())
    )
    classes = (total + 2) // 3
    return Analysis(certificate, classes, classes - stuck, residual), colorings


def analyse(island: Island) -> Analysis:
    """The certificate and the numbers of ring colourings, exactly as the reference gives them."""
    return _run(island, MOST_DELETED)[0]


def certify(island: Island, most_deleted: int = MOST_DELETED) -> Certificate:
    """The verdict, with the first of the smallest sets of deleted edges.

    With `most_deleted` below 4, larger sets are not tried, so "none" comes sooner and proves nothing.
    """
    return _run(island, min(most_deleted, MOST_DELETED))[0].certificate


@dataclass(frozen=True)
class Rounds:
    """When the fixed point removed each ring colouring, given as a colour 1, 2 or 3 for each ring edge.

    Suppose that ``EXTENDABLE < step(c) < RESIDUAL``. Take any semi-matching that partitions the ring edges
    coloured from ``pair(c)``, maximal or not. Then switching some of its pairs and singletons gives a
    colouring of a smaller step. Steps do not change when colours are permuted, and need not be consecutive.
    """

    certificate: Certificate
    _layout: Layout
    _colorings: Colorings

    def step(self, colours: Sequence[int]) -> int:
        """EXTENDABLE, or the number of the sweep that removed the colouring, or RESIDUAL."""
        return max(self._step_by(colours, pair) for pair in combinations((1, 2, 3), 2))

    def pair(self, colours: Sequence[int]) -> tuple[int, int]:
        """The two colours whose Kempe chains lead from this colouring to a smaller step."""
        return max(combinations((1, 2, 3), 2), key=lambda pair: self._step_by(colours, pair))

    def _step_by(self, colours: Sequence[int], pair: tuple[int, int]) -> int:
        edges = [edge for edge, colour in enumerate(colours) if colour in pair]
        cell = sum((colours[edge] != colours[edges[0]]) << rank for rank, edge in enumerate(edges[1:]))
        place = self._layout.places[sum(1 << edge for edge in edges)].tolist()
        bit = place[FIRST_BIT] + cell * LANES
        if int(self._colorings.alive[bit >> 6]) >> (bit & 63) & 1:
            return RESIDUAL
        block = self._layout.blocks[place[BLOCK]]
        return int(self._colorings.sweeps[block[FIRST_RECORD] + bit % LANES * block[CELLS] + cell])


def removal_rounds(island: Island) -> Rounds:
    """The certificate, with a record of the fixed point that tells a colourer which chains to switch."""
    analysis, colorings = _run(island, MOST_DELETED, record=True)
    return Rounds(analysis.certificate, layout_of(island.rings), colorings)
