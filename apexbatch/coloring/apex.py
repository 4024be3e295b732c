"""Finding the apex of a connected cubic graph, and drawing the rest in the plane.

The graph is given by the mate of each dart, where darts ``3v`` to ``3v + 2`` leave vertex ``v``.
"""

from collections.abc import Sequence
from typing import cast

import networkx as nx

from apexbatch.coloring.plane import LOOSE, PlaneGraph
from apexbatch.errors import ApexbatchError


def find_apex(mate: Sequence[int]) -> int | None:
    """A vertex whose removal leaves a planar graph, if there is one.

    If a set of vertices can be removed and leave the graph non-planar, the apex is not in it. So sets are
    halved until they are ruled out: fewer than 2n tests, and for most graphs a few dozen. The sets are
    scattered, since removing a whole region tends to cut the graph open.
    """
    from apexbatch.kernels.coloring import PlanarityTest

    planar = PlanarityTest(mate)
    stack = [range(len(mate) // 3)]
    while stack:
        suspects = stack.pop()
        if planar.without(suspects):
            if len(suspects) == 1:
                return suspects[0]
            stack += (suspects[1::2], suspects[::2])
    return None


def embed(mate: Sequence[int]) -> PlaneGraph | None:
    """A drawing of a graph that may have loose darts, or None if it is not planar."""
    # NetworkX takes no parallel edges, so a repeated edge goes by way of a vertex of its own.
    graph: nx.Graph[int] = nx.Graph()
    dart_to: dict[tuple[int, int], int] = {}
    for d, e in enumerate(mate):
        if d < e:
            u, v = d // 3, e // 3
            beyond_u, beyond_v = (~d, ~d) if graph.has_edge(u, v) else (v, u)
            graph.add_edges_from([(u, beyond_u), (v, beyond_v)])
            dart_to[u, beyond_u], dart_to[v, beyond_v] = d, e
    planar, drawing = nx.check_planarity(graph)
    if not planar:
        return None
    turn = [d - d % 3 + (d + 1) % 3 for d in range(len(mate))]
    for v, neighbours in cast("nx.PlanarEmbedding[int]", drawing).get_data().items():
        if len(neighbours) == 3:
            a, b, c = (dart_to[v, u] for u in neighbours)
            turn[a], turn[b], turn[c] = b, c, a
    plane = PlaneGraph(list(mate), turn)
    plane.trace(range(len(mate)))
    return plane


def embed_without(mate: Sequence[int], apex: int) -> PlaneGraph:
    """A drawing of the graph less its apex, whose darts keep their numbers but are out of use."""
    plane = embed([LOOSE if apex in (d // 3, e // 3) else e for d, e in enumerate(mate)])
    if plane is None:
        raise ApexbatchError("two planarity tests disagree, which is a fault in apexbatch")
    plane.remove_vertex(apex)
    return plane
