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
def _trace_faces(plane: Plane) -> None:
    """Number the non-ring faces. A walk goes round a dummy edge, so its place changes no other edge's faces."""
    untraced, on_ring = -2, -1
    for corner in range(len(plane.rows)):
        plane.face_of[corner] = untraced
    faces = 0
    for start in range(len(plane.rows)):
        corner, face = start, faces
        while plane.face_of[corner] == untraced:
            plane.face_of[corner] = on_ring
            if plane.rows[corner] < plane.ring_size:
                face = on_ring
            corner = _next_on_face(plane, corner)
            if corner == start and face != on_ring:
                faces += 1
        if face == faces or face == on_ring:
            continue
        if faces > 63:
            raise CapacityError("an island has more than 63 faces")
        while plane.face_of[corner] == on_ring:
            plane.face_of[corner] = face
            plane.unvisited[face] += 1
            if plane.rows[corner] >= plane.first_inner:
                plane.edges[plane.rows[corner], FACES] |= 1 << face
            corner = _next_on_face(plane, corner)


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
    vertices, edges = plane.vertices, plane.edges
    for vertex in range(len(vertices)):
        vertices[vertex, STEP] = -1
    free = (1 << EMPTY_SLOT) - (1 << plane.ring_size)
    for step in range(len(vertices)):
        vertex = _next_vertex(plane, step)
        known, fresh = 0, 2
        for corner in range(3 * vertex, 3 * vertex + 3):
            edge, neighbour = plane.rows[corner], _far_corner(plane, corner) // 3
            if vertices[neighbour, STEP] >= 0:
                vertices[step, EDGES + known] = edge
                known += 1
                free |= 1 << edges[edge, SLOT]
            else:
                vertices[step, EDGES + fresh] = edge
                fresh -= 1
                vertices[neighbour, TOUCHING] += 1
            if plane.face_of[corner] >= 0:
                plane.unvisited[plane.face_of[corner]] -= 1
        vertices[vertex, STEP], vertices[step, KNOWN] = step, known
        for place in range(known, 3):
            edge = vertices[step, EDGES + place]
            if edge >= plane.ring_size and free == 0:
                raise CapacityError("an island is too wide: colouring it needs more than 31 edges at a time")
            edges[edge, SLOT] = edge if edge < plane.ring_size else lowest_bit(free)
            free &= ~(1 << edges[edge, SLOT])
        for place in range(known, 3):
            if plane.ring_size <= vertices[step, EDGES + place] < plane.first_inner:
                free |= 1 << edges[vertices[step, EDGES + place], SLOT]


@routine
def survey(plane: Plane) -> None:
    """Fill in a plane whose arrays, other than `rows`, are zero."""
    _join_edges(plane)
    _trace_faces(plane)
    _order_vertices(plane)
