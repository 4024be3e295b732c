"""Cartwheels: what is known so far of the second neighbourhood of one vertex (Section 6.3)."""

from dataclasses import dataclass

from apexbatch.model.darts import Darts


@dataclass(frozen=True)
class Cartwheel:
    """A pseudo-triangulation with digons. `spokes` are the darts into its centre, clockwise."""

    graph: Darts
    spokes: tuple[int, ...]

    @property
    def centre(self) -> int:
        return self.graph.head[self.spokes[0]]
