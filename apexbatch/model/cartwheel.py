"""Cartwheels: what is known so far of the second neighbourhood of one vertex (Section 6.3)."""

from dataclasses import dataclass

from apexbatch.model.darts import INFINITY, MIN_DEGREE, NIL, Darts, Range, from_rotations


@dataclass(frozen=True)
class Cartwheel:
    """A pseudo-triangulation with digons. `spokes` are the darts into its centre, clockwise."""

    graph: Darts
    spokes: tuple[int, ...]

    @property
    def centre(self) -> int:
        return self.graph.head[self.spokes[0]]


NEIGHBOUR_RANGES: tuple[Range, ...] = ((5, 5), (6, 6), (7, 7), (8, 8), (9, INFINITY))
"""The paper's CARTWHEEL_DEGREES."""


@dataclass(frozen=True, order=True)
class Wheel:
    """A centre and the degrees of its neighbours, clockwise, where 9 stands for 9 or more.

    With `digon`, two spokes join the centre to the first neighbour.
    """

    digon: bool
    neighbours: tuple[int, ...]

    @property
    def degree(self) -> int:
        return len(self.neighbours) + self.digon

    def __str__(self) -> str:
        """As in ``5 5 9+ 6 6 8 6``, or ``digon 7 5 6 9+ 5 5``."""
        words = [f"{n}+" if NEIGHBOUR_RANGES[n - MIN_DEGREE][1] > n else str(n) for n in self.neighbours]
        return " ".join(["digon"] * self.digon + words)

    def cartwheel(self) -> Cartwheel:
        """Algorithm B.3.3, generateCartwheel."""
        n = len(self.neighbours)
        rim = [[i % n + 1, 0, (i - 2) % n + 1, NIL] for i in range(1, n + 1)]
        ranges = [(self.degree, self.degree), *(NEIGHBOUR_RANGES[k - MIN_DEGREE] for k in self.neighbours)]
        graph = from_rotations([range(1, n + 1), *rim], ranges, [(0, 1)] if self.digon else [])
        return Cartwheel(graph, tuple(range(self.degree)))
