"""From a graph with named vertices to its checked colouring, or to the reason why it is refused."""

import sys
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import chain
from pathlib import Path
from typing import Any, cast

import networkx as nx

from apexbatch.coloring.apex import embed, embed_without, find_apex
from apexbatch.coloring.plane import LOOSE
from apexbatch.coloring.reduction import Colorer, Reduction
from apexbatch.coloring.search import ConfigurationSearch
from apexbatch.datasets import find_source
from apexbatch.datasets.identity import BUNDLED_FOLDER
from apexbatch.errors import ApexbatchError, InputError
from apexbatch.formats.folders import CONFIGURATIONS, read_folder
from apexbatch.model.configuration import Configuration

Edge = tuple[Hashable, Hashable]


class GraphError(InputError, ValueError):
    """The graph is not cubic, has a bridge, or is not apex."""


@dataclass(frozen=True)
class EdgeColoring:
    """A colour for each edge, in the order given. `apex` is None for a planar graph."""

    colors: Sequence[int]
    apex: Hashable | None
    reductions: Sequence[Reduction]


@cache
def data_folder(choice: str | Path) -> Path:
    """The folder for ``bundled``, ``published`` or a path. Any but the bundled one is validated first."""
    if choice == "bundled":
        return BUNDLED_FOLDER
    return find_source(choice, partial(print, file=sys.stderr)).folder.absolute()


@cache
def search_in(folder: Path) -> ConfigurationSearch:
    return ConfigurationSearch(read_folder(folder / CONFIGURATIONS, Configuration))


def color_edges(
    vertices: Iterable[Hashable], edges: Sequence[Edge], data: Path = BUNDLED_FOLDER
) -> EdgeColoring:
    """Colour a multigraph with the configurations in a data folder."""
    return color_with(Colorer(lambda: search_in(data)), vertices, edges)


def color_with(colorer: Colorer, vertices: Iterable[Hashable], edges: Sequence[Edge]) -> EdgeColoring:
    """Colour one component after another. At most one of them may need an apex."""
    colors = [0] * len(edges)
    apex = None
    for component in components(vertices, edges):
        names, mate, darts = number_darts([edges[i] for i in component])
        plane = embed(mate)
        if plane is None:
            found = find_apex(mate) if apex is None else None
            if found is None:
                raise GraphError("the graph is not apex: removing any one vertex leaves it non-planar")
            apex, plane = names[found], embed_without(mate, found)
            darts = [mate[d] if d // 3 == found else d for d in darts]
        colorer.color(plane)
        for i, d in zip(component, darts, strict=True):
            colors[i] = plane.color[d]
    check(edges, colors)
    return EdgeColoring(colors, apex, colorer.reductions)


def components(vertices: Iterable[Hashable], edges: Sequence[Edge]) -> list[list[int]]:
    """The numbers of the edges in each component. Refuses a graph that is not cubic or has a bridge."""
    degree = Counter(v for edge in edges for v in edge)
    for v in chain(vertices, degree):
        if degree[v] != 3:
            raise GraphError(f"the graph is not cubic: vertex {v} has degree {degree[v]}")
    simple: nx.Graph[Hashable] = nx.Graph(edge for edge in edges if edge[0] != edge[1])
    copies = Counter(map(frozenset, edges))
    for u, v in cast(Iterable[Edge], nx.bridges(simple)):
        if copies[frozenset((u, v))] == 1:
            raise GraphError(f"the graph has a bridge: the edge between {u} and {v}")
    found: list[list[int]] = []
    number: dict[Hashable, int] = {}
    for component in nx.connected_components(simple):
        number |= dict.fromkeys(component, len(found))
        found.append([])
    for i, (u, _) in enumerate(edges):
        found[number[u]].append(i)
    return found


def number_darts(edges: Sequence[Edge]) -> tuple[list[Hashable], list[int], list[int]]:
    """The vertices in order, the mate of each dart, and one dart of each edge."""
    next_dart: dict[Hashable, int] = {}
    ends = []
    for v in (v for edge in edges for v in edge):
        ends.append(next_dart.get(v, 3 * len(next_dart)))
        next_dart[v] = ends[-1] + 1
    mate = [LOOSE] * len(ends)
    for d, e in zip(ends[::2], ends[1::2], strict=True):
        mate[d], mate[e] = e, d
    return list(next_dart), mate, ends[::2]


def check(edges: Sequence[Edge], colors: Sequence[int]) -> None:
    """Raise unless the colouring is proper. This trusts nothing that the algorithm has computed."""
    seen = set()
    for edge, color in zip(edges, colors, strict=True):
        for v in edge:
            if color not in (1, 2, 3) or (v, color) in seen:
                raise ApexbatchError(f"the colouring is wrong at vertex {v}, which is a fault in apexbatch")
            seen.add((v, color))


def three_edge_color(graph: "nx.Graph[Any]", *, data: str | Path = "bundled") -> dict[tuple[Any, ...], int]:
    """Colour the edges of a bridgeless apex cubic graph with 1, 2 and 3, in quadratic time.

    The keys are the edges as NetworkX lists them: ``(u, v)`` for a graph and ``(u, v, key)`` for a
    multigraph, so the result suits `networkx.set_edge_attributes`. `data` names a data folder whose
    configurations are used in place of the bundled ones. Raises `GraphError`, which is a `ValueError`, for
    a graph that is directed, is not cubic, has a bridge or is not apex.

    >>> import networkx as nx
    >>> sorted(three_edge_color(nx.complete_graph(4)).values())
    [1, 1, 2, 2, 3, 3]
    """
    if not isinstance(graph, nx.Graph):
        raise TypeError(f"expected a NetworkX graph, not {type(graph).__name__}")
    if graph.is_directed():
        raise GraphError("the graph is directed; pass graph.to_undirected()")
    keys: list[tuple[Any, ...]] = list(graph.edges)
    coloring = color_edges(list(graph), [(u, v) for u, v, *_ in keys], data_folder(data))
    return dict(zip(keys, coloring.colors, strict=True))
