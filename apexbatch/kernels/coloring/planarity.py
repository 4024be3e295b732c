"""The left-right planarity test of de Fraysseix and Rosenstiehl, for a cubic graph less some vertices.

A depth-first search directs every edge. The graph is planar exactly when the back edges can be shared
between the left and the right of the tree with no conflict. Only that answer is computed, not a drawing.
Darts ``3v`` to ``3v + 2`` leave vertex ``v``, and a directed edge is named by the dart at its tail.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from apexbatch.kernels.jit import kernel, routine

Table = NDArray[np.int32]

NONE = -1
ABSENT = -2

# Columns for a vertex. Its outgoing edges are listed from column OUT, innermost first.
HEIGHT, PARENT, CURSOR, OUT_DEGREE, OUT = range(5)
VERTEX_COLUMNS = OUT + 3

# Columns for an edge: its two lowest return heights, its nesting depth, the next lower back edge in its
# interval, and the height of the stack when the edge was entered.
LOW, LOW2, NESTING, BELOW, BOTTOM = range(5)
EDGE_COLUMNS = 5

# A row of the stack is two intervals of back edges that must go on different sides.
LEFT, RIGHT = 0, 2
LOWEST, HIGHEST = 0, 1


@routine
def _finish_edge(vertices: Table, edges: Table, e: int) -> None:
    """File `e` among its tail's edges by nesting depth, and pass its return heights to the parent edge."""
    v = e // 3
    edges[e, NESTING] = 2 * edges[e, LOW] + (edges[e, LOW2] < vertices[v, HEIGHT])
    slot = OUT + vertices[v, OUT_DEGREE]
    vertices[v, OUT_DEGREE] += 1
    while slot > OUT and edges[vertices[v, slot - 1], NESTING] > edges[e, NESTING]:
        vertices[v, slot] = vertices[v, slot - 1]
        slot -= 1
    vertices[v, slot] = e
    parent = vertices[v, PARENT]
    if parent == NONE:
        return
    if edges[e, LOW] < edges[parent, LOW]:
        edges[parent, LOW2] = min(edges[parent, LOW], edges[e, LOW2])
        edges[parent, LOW] = edges[e, LOW]
    else:
        column = LOW if edges[e, LOW] > edges[parent, LOW] else LOW2
        edges[parent, LOW2] = min(edges[parent, LOW2], edges[e, column])


@routine
def _orient(mate: Table, vertices: Table, edges: Table, v: int) -> None:
    vertices[v, HEIGHT] = 0
    while vertices[v, CURSOR] < 3 or vertices[v, PARENT] != NONE:
        if vertices[v, CURSOR] == 3:
            e = vertices[v, PARENT]
            vertices[v, CURSOR] = 0
            _finish_edge(vertices, edges, e)
            v = e // 3
            continue
        e = 3 * v + vertices[v, CURSOR]
        vertices[v, CURSOR] += 1
        w = mate[e] // 3
        height = vertices[v, HEIGHT]
        edges[e, LOW] = edges[e, LOW2] = height
        edges[e, BELOW] = NONE
        if vertices[w, HEIGHT] == NONE:
            vertices[w, HEIGHT], vertices[w, PARENT] = height + 1, e
            v = w
        elif 0 <= vertices[w, HEIGHT] < height and mate[e] != vertices[v, PARENT]:
            edges[e, LOW] = vertices[w, HEIGHT]
            _finish_edge(vertices, edges, e)
    vertices[v, CURSOR] = 0


@routine
def _append(edges: Table, stack: Table, side: int, row: int, other_side: int) -> None:
    """Put an interval of `row` below one side of the pair being built, which is the stack's last row."""
    if stack[row, other_side + HIGHEST] == NONE:
        return
    if stack[-1, side + HIGHEST] == NONE:
        stack[-1, side + HIGHEST] = stack[row, other_side + HIGHEST]
    else:
        edges[stack[-1, side + LOWEST], BELOW] = stack[row, other_side + HIGHEST]
    stack[-1, side + LOWEST] = stack[row, other_side + LOWEST]


@routine
def _conflicts(edges: Table, highest: int, e: int) -> bool:
    return bool(highest != NONE and edges[highest, LOW] > edges[e, LOW])


@routine
def _constrain(edges: Table, stack: Table, top: int, e: int, parent: int) -> int:
    """Set the back edges of `e` against those of its earlier siblings. Returns the new top, or NONE."""
    for column in range(4):
        stack[-1, column] = NONE
    while top > edges[e, BOTTOM]:
        top -= 1
        side = RIGHT if stack[top, LEFT + HIGHEST] == NONE else LEFT
        if stack[top, RIGHT - side + HIGHEST] != NONE:
            return NONE
        if edges[stack[top, side + LOWEST], LOW] > edges[parent, LOW]:
            _append(edges, stack, RIGHT, top, side)
    while top > 0:
        left = _conflicts(edges, stack[top - 1, LEFT + HIGHEST], e)
        right = _conflicts(edges, stack[top - 1, RIGHT + HIGHEST], e)
        if left and right:
            return NONE
        if not left and not right:
            break
        top -= 1
        side = LEFT if left else RIGHT
        _append(edges, stack, RIGHT, top, RIGHT - side)
        _append(edges, stack, LEFT, top, side)
    if stack[-1, LEFT + HIGHEST] == NONE and stack[-1, RIGHT + HIGHEST] == NONE:
        return top
    for column in range(4):
        stack[top, column] = stack[-1, column]
    return top + 1


@routine
def _trim(edges: Table, stack: Table, top: int, height: int) -> int:
    """Drop the back edges that end at this height, which the search is leaving. Returns the new top."""
    while top > 0:
        for column in (LEFT + HIGHEST, RIGHT + HIGHEST):
            while stack[top - 1, column] != NONE and edges[stack[top - 1, column], LOW] == height:
                stack[top - 1, column] = edges[stack[top - 1, column], BELOW]
        if stack[top - 1, LEFT + HIGHEST] != NONE or stack[top - 1, RIGHT + HIGHEST] != NONE:
            break
        top -= 1
    return top


@routine
def _shares_sides(mate: Table, vertices: Table, edges: Table, stack: Table, v: int) -> bool:
    top = 0
    while vertices[v, CURSOR] < vertices[v, OUT_DEGREE] or vertices[v, PARENT] != NONE:
        if vertices[v, CURSOR] == vertices[v, OUT_DEGREE]:
            e = vertices[v, PARENT]
            v = e // 3
            top = _trim(edges, stack, top, vertices[v, HEIGHT])
        else:
            e = vertices[v, OUT + vertices[v, CURSOR]]
            vertices[v, CURSOR] += 1
            edges[e, BOTTOM] = top
            if vertices[mate[e] // 3, PARENT] == e:
                v = mate[e] // 3
                continue
            stack[top, LEFT + HIGHEST] = NONE
            stack[top, RIGHT + LOWEST] = stack[top, RIGHT + HIGHEST] = e
            top += 1
        if vertices[v, CURSOR] > 1 and edges[e, LOW] < vertices[v, HEIGHT]:
            top = _constrain(edges, stack, top, e, vertices[v, PARENT])
            if top == NONE:
                return False
    return True


@kernel
def _is_planar(mate: Table, vertices: Table, edges: Table, stack: Table) -> bool:
    for root in range(len(vertices)):
        if vertices[root, HEIGHT] == NONE:
            _orient(mate, vertices, edges, root)
            if not _shares_sides(mate, vertices, edges, stack, root):
                return False
    return True


class PlanarityTest:
    """A cubic multigraph, given by the other end of each dart."""

    def __init__(self, mate: Sequence[int]) -> None:
        self._mate = np.array(mate, np.int32)
        self._edges = np.zeros((len(mate), EDGE_COLUMNS), np.int32)
        # Each pair on the stack holds a back edge of its own, so a row for each dart leaves the last free.
        self._stack = np.zeros((len(mate), 4), np.int32)

    def without(self, removed: Sequence[int]) -> bool:
        """Whether the graph is planar once these vertices are taken out."""
        vertices = np.zeros((len(self._mate) // 3, VERTEX_COLUMNS), np.int32)
        vertices[:, HEIGHT] = vertices[:, PARENT] = NONE
        vertices[np.asarray(removed, np.int64), HEIGHT] = ABSENT
        return _is_planar(self._mate, vertices, self._edges, self._stack)
