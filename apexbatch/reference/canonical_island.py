"""One numbering for all the islands that are the same plane graph, up to mirroring.

The paper has no such step. It lets each island be checked once, however often it occurs.
"""

from collections import defaultdict
from itertools import accumulate, pairwise

from apexbatch.model.island import Island

Rows = list[tuple[int, ...]]

_RING, _DUMMY = -2, -1


def canonical_form(island: Island) -> Island:
    """A renumbering of a connected island that is the same for isomorphic and for mirrored islands.

    >>> canonical_form(Island((2,), 1, ((0, 3, 4), (2, 5, 3), (4, 5, 1))))
    Island(rings=(2,), dummies=1, rows=((0, 3, 4), (3, 1, 5), (4, 5, 2)))
    """
    firsts = range(island.ring_size) if island.rings else island.inner_edges
    readings = [
        _read(island, vertex, edge, direction)
        for vertex, row in enumerate(island.rows)
        for edge in row
        if edge in firsts
        for direction in (1, -1)
    ]
    return _renumber(island, min(readings, key=lambda rows: _shape(island, rows)))


def _read(island: Island, start: int, first_edge: int, direction: int) -> Rows:
    """The rows in breadth-first order, each turned to begin with the edge that reached it, dummy last."""
    ends = defaultdict(list)
    for vertex, row in enumerate(island.rows):
        for edge in row:
            ends[edge].append(vertex)
    dummies = range(island.ring_size, island.inner_edges.start)
    queue, reached, rows = [(start, first_edge)], {start}, []
    for vertex, entry in queue:
        row = island.rows[vertex]
        turned = (row[(row.index(entry) + direction * i) % 3] for i in range(3))
        rows.append(tuple(sorted(turned, key=lambda edge: edge in dummies)))
        for edge in rows[-1]:
            for other in ends[edge]:
                if other not in reached:
                    reached.add(other)
                    queue.append((other, edge))
    if len(rows) != len(island.rows):
        raise ValueError("the island is not connected")
    return rows


def _shape(island: Island, rows: Rows) -> list[int]:
    """A reading without the old numbers: inner edges count up as they are met, the others show their kind."""
    inner = island.inner_edges
    met: dict[int, int] = {}
    return [
        met.setdefault(edge, len(met)) if edge in inner else _RING if edge < island.ring_size else _DUMMY
        for row in rows
        for edge in row
    ]


def _renumber(island: Island, rows: Rows) -> Island:
    """Number rings, dummy edges and inner edges in the order in which a reading meets them.

    A ring starts at the edge met first, and goes on to whichever of its two neighbours is met sooner.
    """
    met = list(dict.fromkeys(edge for row in rows for edge in row))
    rings = []
    for begin, end in pairwise(accumulate(island.rings, initial=0)):
        first = min(range(begin, end), key=met.index)
        ring = [*range(first, end), *range(begin, first)]
        rings.append(min(ring, ring[:1] + ring[:0:-1], key=lambda edges: list(map(met.index, edges))))
    rings.sort(key=lambda ring: met.index(ring[0]))
    order = [edge for ring in rings for edge in ring]
    order += [edge for edge in met if island.ring_size <= edge < island.inner_edges.start]
    order += [edge for edge in met if edge in island.inner_edges]
    number = {edge: i for i, edge in enumerate(order)}
    return Island(
        tuple(map(len, rings)), island.dummies, tuple((number[a], number[b], number[c]) for a, b, c in rows)
    )
