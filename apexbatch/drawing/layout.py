"""Straight-line drawings of plane graphs, with no crossing and with edges of about length 1."""

from collections.abc import Collection, Sequence

import numpy as np

from apexbatch.drawing.mesh import Mesh, Walk, mesh_of, trace_faces
from apexbatch.drawing.relax import Points, Reals, areas, relax

Places = Points | np.complex128

MAX_RELAXED = 1000
"""The relaxation solves dense systems. A mesh with more vertices is drawn on a grid."""

FRAME_WEIGHT = 0.01
REWEIGHTINGS = 6
LEAST_AREA = 1e-12
"""Cycles nested so deeply that the start has a smaller triangle are beyond floating point."""


def lay_out(rotations: Sequence[Sequence[int]], outer: Walk, holes: Collection[Walk] = ()) -> Points:
    """A point for each vertex of a connected simple plane graph, whose neighbours are listed clockwise.

    `outer` and `holes` are among its `trace_faces`. The shape of a hole matters less than that of a face.
    """
    size = len(rotations)
    if size < 3:
        return np.arange(size, dtype=np.complex128)
    mesh, rim = mesh_of(size, trace_faces(rotations), outer, holes)
    if mesh.size > MAX_RELAXED:
        return _on_grid(rotations)

    # A wide frame, which stays still, lets the rim take any shape short of touching itself.
    radius, free = np.sqrt(mesh.size) / 2, mesh.size
    turns = np.exp(-2j * np.pi * np.arange(len(rim)) / len(rim))
    frame = (4 * radius + len(rim) / 2) * turns * np.sqrt(turns[1])
    points = np.concatenate([_tutte(mesh, radius * turns), frame])
    mesh.collar(rim, FRAME_WEIGHT)
    triangles = np.array(mesh.triangles)
    if areas(points[triangles]).min() < LEAST_AREA:
        return _on_grid(rotations)
    return relax(points, triangles, np.array(mesh.shapes), np.array(mesh.weights), free)[:size]


def lengthways(points: Points) -> Points:
    """Turn each drawing about its centre until its long axis is level."""
    centred = points - points.mean(-1, keepdims=True)
    return np.asarray(centred * np.exp(-0.5j * np.angle((centred**2).sum(-1, keepdims=True))))


def distance_to_segment(points: Places, starts: Places, ends: Places) -> Reals:
    """The three arrays are broadcast together."""
    along = ends - starts
    share = ((points - starts) * along.conj()).real / np.maximum(np.abs(along) ** 2, 1e-300)
    return np.asarray(np.abs(starts + share.clip(0, 1) * along - points))


def _tutte(mesh: Mesh, rim: Points) -> Points:
    """Put each vertex at a weighted mean of its neighbours, with the last ones fixed at `rim`.

    Any positive weights give a plane drawing (Tutte, Floater). Equal ones crowd nested cycles
    exponentially, so short edges are weakened and the system is solved again.
    """
    triangles, inner = np.array(mesh.triangles), mesh.size - len(rim)
    weights = np.zeros((mesh.size, mesh.size))
    weights[triangles, np.roll(triangles, 1, axis=1)] = 1
    for _ in range(REWEIGHTINGS):
        means = weights[:inner] / weights[:inner].sum(1, keepdims=True)
        points = np.concatenate(
            [np.linalg.solve(np.eye(inner) - means[:, :inner], means[:, inner:] @ rim), rim]
        )
        weights[:inner] = means * np.sqrt(np.abs(points[:inner, None] - points) + 1e-12)
    return points


def _on_grid(rotations: Sequence[Sequence[int]]) -> Points:
    """Chrobak and Payne's drawing: plain, but exact and quick at any size."""
    import networkx as nx

    embedding: nx.PlanarEmbedding[int] = nx.PlanarEmbedding()
    embedding.set_data({v: list(row) for v, row in enumerate(rotations)})
    position = nx.combinatorial_embedding_to_pos(embedding)
    return np.array([complex(*position[v]) for v in range(len(rotations))])
