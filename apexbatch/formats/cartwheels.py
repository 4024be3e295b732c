"""The `.cartwheel` format."""

from apexbatch.formats.lines import Lines, join
from apexbatch.formats.triangulations import parse_triangulation, triangulation_rows
from apexbatch.model.cartwheel import Cartwheel


def parse_cartwheel(lines: Lines) -> Cartwheel:
    size, centre = lines.header("the header 'vertices centre'", 2)
    header = lines.number
    graph = parse_triangulation(lines, size, digons_optional=True, is_rule=False)
    if centre - 1 not in graph.vertices:
        raise lines.error(f"the centre is {centre}, but the vertices are 1 to {size}", header)
    if graph.is_boundary(centre - 1):
        raise lines.error(f"the centre, vertex {centre}, has a boundary gap (-1)", header)
    return Cartwheel(graph, graph.incidence[centre - 1])


def dump_cartwheel(cartwheel: Cartwheel) -> str:
    rows = triangulation_rows(cartwheel.graph, digons_optional=False, first=cartwheel.spokes[0])
    return join([[], [len(cartwheel.graph.vertices), cartwheel.centre + 1], *rows])
