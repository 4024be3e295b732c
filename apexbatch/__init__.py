"""Check the proof that apex cubic graphs are three-edge-colourable, and colour them."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from apexbatch.coloring.graphs import GraphError, three_edge_color

__all__ = ["GraphError", "three_edge_color"]


def __getattr__(name: str) -> object:
    """Load the colourer, and NetworkX with it, only when it is asked for."""
    if name in __all__:
        from apexbatch.coloring import graphs

        return getattr(graphs, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
