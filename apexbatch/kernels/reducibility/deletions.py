"""The first deletable edge set by which an island is semi-C-reducible (Definitions 3.8 and 3.9)."""

import numpy as np

from apexbatch.kernels.jit import routine
from apexbatch.kernels.reducibility.extensions import Search, meets
from apexbatch.kernels.reducibility.fixed_point import Colorings
from apexbatch.kernels.reducibility.layout import Layout
from apexbatch.kernels.reducibility.plane import CORNER, DELETED, FACES, OTHER_CORNER, Plane
from apexbatch.kernels.reducibility.switch_tree import Table

MOST_DELETED = 4


@routine
def _no_vertex_has_two(plane: Plane, chosen: Table, size: int) -> bool:
    for i in range(size):
        for end in (CORNER, OTHER_CORNER):
            first, count = plane.edges[chosen[i], end] // 3 * 3, 0
            for corner in range(first, first + 3):
                count += plane.edges[plane.rows[corner], DELETED]
            if count == 2:
                return False
    return True


@routine
def _faces_for_fourth(plane: Plane, chosen: Table) -> int:
    """The faces of which a fourth edge must touch one, or -1 if the first three already share a face."""
    a, b, c = plane.edges[chosen[0], FACES], plane.edges[chosen[1], FACES], plane.edges[chosen[2], FACES]
    if a & b & c:
        return -1
    allowed = a & b | a & c | b & c
    if allowed:
        # Two faces that cover three edges have two of the edges on one of them.
        for edge in range(plane.first_inner, len(plane.edges)):
            sides = plane.edges[edge, FACES]
            if sides & a and sides & b and sides & c:
                allowed |= sides
    return int(allowed)


@routine
def _advance(chosen: Table, size: int, end: int) -> bool:
    """Step to the next increasing tuple of numbers below `end`, if there is one."""
    for i in range(size - 1, -1, -1):
        if chosen[i] < end - size + i:
            chosen[i] += 1
            for j in range(i + 1, size):
                chosen[j] = chosen[j - 1] + 1
            return True
    return False


@routine
def first_reducer(plane: Plane, search: Search, layout: Layout, residual: Colorings, chosen: Table) -> int:
    """Put the first set, by size and then in dictionary order, in `chosen`. Return its size, or 0."""
    edges = plane.edges
    for size in range(1, min(len(chosen), len(edges) - plane.first_inner) + 1):
        for i in range(size):
            chosen[i] = plane.first_inner + i
        more = True
        while more:
            allowed = _faces_for_fourth(plane, chosen) if size == MOST_DELETED else -1
            for last in range(chosen[size - 1], len(edges)):
                if allowed != -1 and not allowed & edges[last, FACES]:
                    continue
                chosen[size - 1] = last
                for i in range(size):
                    edges[chosen[i], DELETED] = 1
                if _no_vertex_has_two(plane, chosen, size) and not meets(
                    plane, search, layout, residual, np.bool_(False)
                ):
                    return size
                for i in range(size):
                    edges[chosen[i], DELETED] = 0
            chosen[size - 1] = len(edges) - 1
            more = _advance(chosen, size, len(edges))
    return 0
