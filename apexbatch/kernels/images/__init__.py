"""allHomImages (Section 7): the islands that a configuration can leave in a minimal counterexample."""

from apexbatch.kernels.images.search import Found, ImageSearch
from apexbatch.model.configuration import Configuration

__all__ = ["Found", "ImageSearch", "warm_up"]


def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    ImageSearch([Configuration("wheel", 5, ((0, 1, 2, 3, 4),))]).search(0)
