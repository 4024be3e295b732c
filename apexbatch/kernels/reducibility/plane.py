"""An island as arrays: its faces, and an order in which to colour its vertices."""

from typing import NamedTuple

from apexbatch.errors import CapacityError
from apexbatch.kernels.jit import routine
from apexbatch.kernels.reducibility.lanes import lowest_bit
from apexbatch.kernels.reducibility.switch_tree import Table

# Columns of an edge. A corner is 3 * vertex + place in the row. FACES is a bit mask of non-ring faces.
CORNER, OTHER_CORNER, FACES, SLOT, DELETED = range(5)
EDGE_COLUMNS = 5
# Columns of a vertex. KNOWN and EDGES describe step i of the order, not vertex i. KNOWN counts the
# edges met at earlier steps, which come first among the step's three EDGES.
STEP, TOUCHING, KNOWN, EDGES = range(4)
VERTEX_COLUMNS = EDGES + 3

# A partial colouring holds one edge in each slot. Ring edge i has slot i, and the last slot stays empty.
EMPTY_SLOT = 31
MAX_FACES = 63
UNTRACED, RING_FACE = -2, -1


class Plane(NamedTuple):
    ring_size: int
    first_inner: int
    rows: Table  # Flat, so that a corner is an index.
    edges: Table
    vertices: Table
    face_of: Table  # For each corner, the face that leaves along its edge.
    unvisited: Table  # For each non-ring face, its corners at vertices that have no step yet.


@routine
def _join_edges(plane: Plane) -> None:
    edges = plane.edges
    for edge in range(len(edges)):
        edges[edge, CORNER] = edges[edge, OTHER_CORNER] = -1
    for corner in range(len(plane.rows)):
        edge = plane.rows[corner]
        if not 0 <= edge < len(edges) or edges[edge, OTHER_CORNER] >= 0:
            raise ValueError("the rows of an island do not match its numbers of edges")
        if edges[edge, CORNER] < 0:
            edges[edge, CORNER] = corner
        elif edges[edge, CORNER] // 3 == corner // 3:
            raise ValueError("an island has a loop")
        if edge < plane.first_inner or edges[edge, CORNER] != corner:
            edges[edge, OTHER_CORNER] = corner
    for edge in range(len(edges)):
        if edges[edge, OTHER_CORNER] < 0:
            raise ValueError("the rows of an island do not match its numbers of edges")


@routine
def _far_corner(plane: Plane, corner: int) -> int:
    """The corner at the other end of an inner edge. A ring edge or a dummy edge leads back."""
    edge = plane.rows[corner]
    return int(plane.edges[edge, CORNER] + plane.edges[edge, OTHER_CORNER] - corner)


@routine
def _next_on_face(plane: Plane, corner: int) -> int:
    far = _far_corner(plane, corner)
    return far - far % 3 + (far + 1) % 3


@routine
def _mark_face(plane: Plane, corner: int, face: int) -> None:
    while plane.face_of[corner] == UNTRACED:
        plane.face_of[corner] = face
        if face != RING_FACE:
            plane.unvisited[face] += 1
            plane.edges[plane.rows[corner], FACES] |= 1 << face
        corner = _next_on_face(plane, corner)


@routine
def _trace_faces(plane: Plane) -> None:
    """A walk goes round a dummy edge and back, so the faces of the other edges do not depend on its place."""
    for corner in range(len(plane.rows)):
        plane.face_of[corner] = UNTRACED
    for edge in range(plane.ring_size):
        _mark_face(plane, plane.edges[edge, CORNER], RING_FACE)
    faces = 0
    for corner in range(len(plane.rows)):
        if plane.face_of[corner] == UNTRACED:
            if faces == MAX_FACES:
                raise CapacityError("an island has too many faces")
            _mark_face(plane, corner, faces)
            faces += 1


@routine
def _next_vertex(plane: Plane, step: int) -> int:
    """A neighbour of the vertices so far that closes a face soonest, for a closed face prunes colourings."""
    chosen, best = -1, -(1 << 30)
    for vertex in range(len(plane.vertices)):
        touching = plane.vertices[vertex, TOUCHING]
        if plane.vertices[vertex, STEP] >= 0 or (step > 0 and touching == 0):
            continue
        nearest, total = 99, 0
        for corner in range(3 * vertex, 3 * vertex + 3):
            face = plane.face_of[corner]
            left = plane.unvisited[face] if face >= 0 and plane.rows[corner] >= plane.first_inner else 99
            nearest, total = min(nearest, left), total + left
        score = (touching << 20) - (nearest << 10) - total
        if score > best:
            chosen, best = vertex, score
    if chosen < 0:
        raise ValueError("an island is not connected")
    return chosen


@routine
def _order_vertices(plane: Plane) -> None:
    vertices = plane.vertices
    for vertex in range(len(vertices)):
        vertices[vertex, STEP] = -1
    for step in range(len(vertices)):
        vertex = _next_vertex(plane, step)
        known, fresh = 0, 2
        for corner in range(3 * vertex, 3 * vertex + 3):
            neighbour = _far_corner(plane, corner) // 3
            if vertices[neighbour, STEP] >= 0:
                vertices[step, EDGES + known] = plane.rows[corner]
                known += 1
            else:
                vertices[step, EDGES + fresh] = plane.rows[corner]
                fresh -= 1
                vertices[neighbour, TOUCHING] += 1
            if plane.face_of[corner] != RING_FACE:
                plane.unvisited[plane.face_of[corner]] -= 1
        vertices[vertex, STEP], vertices[step, KNOWN] = step, known


@routine
def _assign_slots(plane: Plane) -> None:
    """An inner edge holds its slot from its first end to its second, and a dummy edge for one step."""
    free = (1 << EMPTY_SLOT) - (1 << plane.ring_size)
    for step in range(len(plane.vertices)):
        for_dummies = 0
        for place in range(3):
            edge = plane.vertices[step, EDGES + place]
            if place < plane.vertices[step, KNOWN]:
                free |= 1 << plane.edges[edge, SLOT]
            elif edge < plane.ring_size:
                plane.edges[edge, SLOT] = edge
            elif free == 0:
                raise CapacityError("an island is too wide: colouring it needs more than 31 edges at a time")
            else:
                plane.edges[edge, SLOT] = lowest_bit(free)
                for_dummies |= free & -free if edge < plane.first_inner else 0
                free &= free - 1
        free |= for_dummies


@routine
def survey(plane: Plane) -> None:
    """Fill in a plane whose arrays, other than `rows`, are zero."""
    _join_edges(plane)
    _trace_faces(plane)
    _order_vertices(plane)
    _assign_slots(plane)
