"""The planarity test that finds an apex, which may have to be run once for each vertex."""

from apexbatch.kernels.coloring.planarity import PlanarityTest

__all__ = ["PlanarityTest", "warm_up"]


def warm_up() -> None:
    """Compile every kernel of the family, or load it from the cache."""
    PlanarityTest([3, 4, 5, 0, 1, 2]).without([])
