"""The `.conf` format: the free completion of a normal configuration."""

from apexbatch.formats.limits import MAX_DEGREE, MAX_VERTICES
from apexbatch.formats.lines import Lines, join
from apexbatch.formats.rotations import Rotations, digon_rows
from apexbatch.model.configuration import Configuration


def parse_configuration(lines: Lines, name: str) -> Configuration:
    size, ring_size = lines.header("the header 'vertices ring-size'", 2)
    header = lines.number
    lines.check_range("the number of vertices", size, 4, MAX_VERTICES)
    lines.check_range("the ring size", ring_size, 2, MAX_VERTICES)
    if ring_size >= size:
        raise lines.error(f"a ring of {ring_size} leaves none of the {size} vertices inside it")

    rotations = Rotations(lines, range(ring_size, size))
    for v, (count, *labels) in rotations.take("vertex count neighbours...", 2):
        lines.check_range(f"the number of neighbours of vertex {v + 1}", count, 3, MAX_DEGREE)
        if count != len(labels):
            raise lines.error(f"vertex {v + 1} should have {count} neighbours, but lists {len(labels)}")
        rotations.add(v, labels, gap_allowed=False)
    rotations.check_symmetric()
    rotations.check_triangles()
    _check_ring(rotations, ring_size, header)
    rotations.check_connected()
    _check_disc(rotations, ring_size, header)
    _check_normal(rotations, ring_size)
    digons = rotations.read_digons(optional=True)
    return Configuration(name, ring_size, tuple(rotations.rows[v] for v in rotations.expected), digons)


def dump_configuration(configuration: Configuration) -> str:
    inner = configuration.inner_vertices
    rows = (
        [v + 1, len(row), *(u + 1 for u in row)] for v, row in zip(inner, configuration.rows, strict=True)
    )
    header = [inner.stop, configuration.ring_size]
    return join([[], header, *rows, *digon_rows(configuration.digons, optional=True)])


def _check_ring(rotations: Rotations, ring_size: int, header: int) -> None:
    """Each edge of the ring must lie in exactly one triangle, and no triangle may have a chord for a side."""
    apex: dict[int, int] = {}
    for v, a, b in rotations.corners():
        if a >= ring_size or b >= ring_size:
            continue
        if b != (a + 1) % ring_size:
            raise rotations.error(
                v,
                f"vertex {v + 1} lists {b + 1} after {a + 1}, but the ring goes from {a + 1} to "
                f"{(a + 1) % ring_size + 1}: every row must be in clockwise cyclic order, like the ring",
            )
        if a in apex:
            cause = f"not planar: {apex[a] + 1} and {v + 1} both make a face with ring edge {a + 1} {b + 1}"
            raise rotations.error(v, cause)
        apex[a] = v
    for a in range(ring_size):
        if a not in apex:
            cause = f"the ring is not closed: no vertex lists {(a + 1) % ring_size + 1} after {a + 1}"
            raise rotations.lines.error(cause, header)


def _check_disc(rotations: Rotations, ring_size: int, header: int) -> None:
    """Euler's formula. A handle, or a ring vertex at which two sheets touch, would each add edges."""
    ends = sum(1 + (u < ring_size) for row in rotations.rows.values() for u in row)
    edges, allowed = ends // 2 + ring_size, 3 * rotations.expected.stop - 3 - ring_size
    if edges != allowed:
        cause = f"not planar: the rows give {edges} edges, but a triangulated disc of this size has {allowed}"
        raise rotations.lines.error(cause, header)


def _check_normal(rotations: Rotations, ring_size: int) -> None:
    """Definition 4.2. Without a vertex, the configuration has one part for each run of ring neighbours."""
    cut_vertex = None
    for v, row in rotations.rows.items():
        parts = sum([row[i - 1] < ring_size <= u for i, u in enumerate(row)])
        if parts < 2:
            continue
        outer_edges = sum(u < ring_size for u in row)
        if parts > 2:
            raise rotations.error(v, f"not normal: vertex {v + 1} cuts the configuration into {parts} parts")
        if outer_edges > 2:
            cause = f"not normal: the cut vertex {v + 1} has {outer_edges} neighbours on the ring, not 2"
            raise rotations.error(v, cause)
        if cut_vertex is not None:
            raise rotations.error(v, f"not normal: both {cut_vertex + 1} and {v + 1} are cut vertices")
        cut_vertex = v
