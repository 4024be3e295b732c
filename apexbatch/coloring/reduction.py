"""The algorithm of Section 8: reduce the plane graph until it is tiny, then extend a colouring back."""

from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Protocol

from apexbatch.coloring.cuts import Cut, cut_at_a_digon, cut_through, first_reducible, obstacles
from apexbatch.coloring.islands import ReducedFace, ReducedIsland, appearance, delete, rounds_of
from apexbatch.coloring.kempe import fill
from apexbatch.coloring.plane import LOOSE, Face, PlaneGraph
from apexbatch.coloring.search import ConfigurationSearch
from apexbatch.coloring.splitting import split
from apexbatch.errors import ApexbatchError

SHORT_FACES = (2, 3, 4)

Reduction = dict[str, int | str | list[int]]
"""One line of ``--explain``."""


class Reduced(Protocol):
    def extend(self, graph: PlaneGraph) -> None:
        """Undo the reduction, and make the colouring of the reduced graph into one of the graph before."""


@dataclass(frozen=True)
class Joined:
    """Loose darts that have been drawn in."""

    darts: Sequence[int]

    def extend(self, graph: PlaneGraph) -> None:
        for d in self.darts:
            graph.mate[d] = LOOSE


class Colorer:
    """One run of the algorithm. `search` is called only if a configuration is needed."""

    def __init__(self, search: Callable[[], ConfigurationSearch]) -> None:
        self.search = search
        self.reductions: list[Reduction] = []

    def color(self, graph: PlaneGraph) -> None:
        """Fill in ``graph.color``. The side of a cut is a graph of its own, which goes on the stack."""
        stack = [self.reduce_and_extend(graph)]
        while stack:
            if (side := next(stack[-1], None)) is None:
                stack.pop()
            else:
                stack.append(self.reduce_and_extend(side))

    def reduce_and_extend(self, graph: PlaneGraph) -> Iterator[PlaneGraph]:
        done: list[Reduced] = []
        while graph.order > 2:
            step = self.reduce(graph)
            done.append((yield from self.reduce_cut(graph, step)) if isinstance(step, Cut) else step)
        fill(graph, graph.darts())
        while done:
            done.pop().extend(graph)

    def reduce(self, graph: PlaneGraph) -> Reduced | Cut:
        """Make the first reduction that applies, or return the cut that has to be reduced instead."""
        if (bridge := graph.bridge()) is not None:
            return Cut(graph, [bridge])
        if joined := self.join(graph):
            return joined
        if face := next(graph.faces(SHORT_FACES), None):
            return self.reduce_face(graph, face)
        return self.reduce_island(graph)

    def note(self, kind: str, graph: PlaneGraph, **details: int | str | list[int]) -> Reduction:
        self.reductions.append({"kind": kind, "vertices": graph.cubic_order, **details})
        return self.reductions[-1]

    def join(self, graph: PlaneGraph) -> Joined | None:
        """If two vertices of degree two share a face, draw their edge, or the apex, inside it."""
        for pair in combinations(graph.loose, 2):
            for onward in product(*map(graph.others, pair)):
                if graph.face[onward[0]] is graph.face[onward[1]]:
                    self.note("join", graph, degree_two=len(graph.loose))
                    draw_in(graph, pair, onward)
                    return Joined(pair)
        return None

    def reduce_face(self, graph: PlaneGraph, face: Face) -> Reduced | Cut:
        # The two faces at the ends of the deleted edge lose a side, so this choice shrinks the larger faces.
        deleted = [min(face, key=lambda d: len(graph.face[graph.mate[d]]))]
        if cut := cut_in_the_way(graph, deleted):
            return cut
        self.note("face", graph, size=len(face))
        return ReducedFace(face, delete(graph, deleted))

    def reduce_island(self, graph: PlaneGraph) -> Reduced | Cut:
        image = self.search().find(graph)
        if image is None:
            if cut := cut_at_a_digon(graph):
                return cut
            raise ApexbatchError(
                f"no configuration occurs in a reduced graph of {graph.cubic_order} vertices, "
                "so the configurations of this data set are not unavoidable"
            )
        name = self.search().configurations[image.index].name
        found = appearance(graph, image.faces)
        island = found.island
        doubtful = len(island.rings) > 1 or rounds_of(island).certificate.verdict == "none"
        if doubtful and (cut := cut_through(graph, image.faces)):
            return cut
        certificate = rounds_of(island).certificate
        if certificate.verdict == "none":
            raise ApexbatchError(f"configuration {name} of this data set has an image that is not reducible")
        deleted = [found.darts[e] for e in certificate.deleted_edges or island.inner_edges[:1]]
        if cut := cut_in_the_way(graph, deleted):
            return cut
        self.note(
            "island",
            graph,
            configuration=name,
            rings=list(island.rings),
            degree_two=island.dummies,
            verdict=certificate.verdict,
            deleted_edges=len(deleted),
        )
        return ReducedIsland(found, delete(graph, deleted))

    def reduce_cut(self, graph: PlaneGraph, cut: Cut) -> Generator[PlaneGraph, None, Reduced]:
        apex = "none" if not graph.loose else "on" if cut.small.apex_on_cut else "off"
        note = self.note("cut", graph, size=cut.size, apex=apex, sides=[cut.small_order, cut.large_order])
        reduced = yield from split(graph, cut)
        note["gadgets"] = [gadget.order for gadget in reduced.gadgets]
        return reduced


def cut_in_the_way(graph: PlaneGraph, deleted: Sequence[int]) -> Cut | None:
    """A reducible cut, if deleting these edges would disconnect the graph or leave a bridge."""
    found = obstacles(graph, deleted)
    cut = first_reducible(graph, found)
    if found and not cut:
        raise ApexbatchError("a cut is in the way and cannot be reduced, which is a fault in apexbatch")
    return cut


def draw_in(graph: PlaneGraph, pair: Sequence[int], onward: Sequence[int]) -> None:
    """Join two loose darts across the face that leaves their vertices along `onward`."""
    for d, e in zip(pair, onward, strict=True):
        (last,) = set(graph.others(d)) - {e}
        graph.turn[d], graph.turn[e], graph.turn[last] = e, last, d
        graph.loose.remove(d)
    if graph.loose:
        for d, e in zip((*pair, LOOSE), graph.add_vertex(), strict=True):
            graph.link(d, e)
    else:
        graph.link(*pair)
    graph.trace_round(pair)
