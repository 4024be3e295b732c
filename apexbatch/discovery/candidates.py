"""Candidate configurations: where they are looked for, and how a part's code becomes one."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product

from apexbatch.kernels.discovery import OUTSIDE, Part, parts_of
from apexbatch.model.configuration import OFF_CENTRE_CAP, Configuration
from apexbatch.model.darts import Darts

Rotations = list[list[int]]
"""For each vertex of fixed degree, its neighbours in cyclic order, OUTSIDE where they are of no use."""

MAX_SPLIT_DIGONS = 2


def rotations_of(z: Darts, centre: int) -> Rotations:
    """The vertices of `z` on which a pattern can lie."""
    fixed = [v for v in z.vertices if z.lo[v] == z.hi[v] and (z.lo[v] <= OFF_CENTRE_CAP or v == centre)]
    number = dict.fromkeys(z.vertices, OUTSIDE) | {v: i for i, v in enumerate(fixed)}
    return [[number[z.tail(e)] for e in z.incidence[v]] + [OUTSIDE] * (z.lo[v] - z.degree(v)) for v in fixed]


def candidates_in(rotations: Rotations, max_ring: int, max_legs: int) -> list[Part]:
    """The parts of a structure. A part may stop at one edge of a digon and leave the other outside."""
    found = {
        (part.vertices, part.code): part
        for variant in _with_digons_split(rotations)
        for part in parts_of(variant, max_ring, max_legs)
    }
    return list(found.values())


def _with_digons_split(rotations: Rotations) -> Iterator[Rotations]:
    places = {
        (v, u): (i - 1, i)
        for v, row in enumerate(rotations)
        for i, u in enumerate(row)
        if OUTSIDE != u == row[i - 1]
    }
    digons = [(v, u) for v, u in places if v < u and (u, v) in places][:MAX_SPLIT_DIGONS]
    for sides in product((None, 0, 1), repeat=len(digons)):
        variant = [list(row) for row in rotations]
        for (v, u), side in zip(digons, sides, strict=True):
            if side is not None:
                variant[v][places[v, u][side]] = variant[u][places[u, v][1 - side]] = OUTSIDE
        yield variant


def rows_of(code: bytes) -> Rotations:
    rows, at = [], 0
    while at < len(code):
        rows.append([symbol - 1 for symbol in code[at + 1 : at + 1 + code[at]]])
        at += 1 + code[at]
    return rows


@lru_cache(maxsize=1 << 14)
def configuration_of(code: bytes) -> Configuration:
    """The free completion of a part, which has no name yet. It may be no valid configuration."""
    rows = rows_of(code)
    legs = [(v, i) for v, row in enumerate(rows) for i, u in enumerate(row) if u == OUTSIDE]
    # Go round the outside. The next leg is at the same vertex and meets the next ring vertex,
    # or it is at a neighbour and meets the same one.
    (v, i), ring = legs[0], 0
    meets = {}
    for _ in legs:
        meets[v, i] = ring
        i = (i + 1) % len(rows[v])
        u = rows[v][i]
        if u == OUTSIDE:
            ring += 1
        else:
            after = (j for j in range(len(rows[u])) if rows[u][j - 1] == v and rows[u][j] == OUTSIDE)
            v, i = u, next(after, 0)
    if len(meets) != len(legs) or not meets.keys() >= set(legs) or ring == 0:
        raise ValueError("the part is no disk")
    completed = [
        tuple(
            meets[v, i] % ring if u == OUTSIDE else ring + u
            for i, u in enumerate(row)
            if u == OUTSIDE or u != row[i - 1]
        )
        for v, row in enumerate(rows)
    ]
    digons = [
        (ring + v, ring + u) for v, row in enumerate(rows) for i, u in enumerate(row) if v < u == row[i - 1]
    ]
    return Configuration("a candidate", ring, tuple(completed), tuple(digons))
