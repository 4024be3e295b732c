"""Hypothesis strategies for valid objects, all grown from random triangulated discs."""

from dataclasses import replace

from hypothesis import assume
from hypothesis import strategies as st

from apexbatch.formats.triangulations import closes_digon
from apexbatch.model.cartwheel import Cartwheel
from apexbatch.model.configuration import Configuration
from apexbatch.model.darts import INFINITY, NIL, from_rotations
from apexbatch.model.rule import Rule
from apexbatch.reference.islands import island_of


def wheel(degree):
    """Clockwise rows, in which NIL ends the row of a boundary vertex. The hub is vertex 0."""
    rim = [[v % degree + 1, 0, (v - 2) % degree + 1, NIL] for v in range(1, degree + 1)]
    return [list(range(1, degree + 1)), *rim]


def surround(rows, v, extra):
    """Make a boundary vertex an inner one, by giving it `extra` new neighbours, at least one."""
    fan = [rows[v][-2], *range(len(rows), len(rows) + extra), rows[v][0]]
    rows[v][-1:] = fan[1:-1]
    rows[fan[0]].insert(0, fan[1])
    rows[fan[-1]].insert(-1, fan[-2])
    rows += [[fan[i + 1], v, fan[i - 1], NIL] for i in range(1, extra + 1)]


@st.composite
def discs(draw):
    """Rows, and digons between inner vertices."""
    rows = wheel(draw(st.integers(4, 11)))
    for _ in range(draw(st.integers(0, 7))):
        # Only the hub's neighbours are surrounded, each next to the last, so there is no cut vertex.
        v = sum(row[-1] != NIL for row in rows)
        if v in rows[0]:
            surround(rows, v, draw(st.integers(1, 5)))
    inner = [u for u in rows[0] if rows[u][-1] != NIL]
    return rows, [(0, u) for u in inner[: draw(st.integers(0, 1))]]


@st.composite
def configurations(draw):
    rows, digons = draw(discs())
    ring = [len(rows) - 1]
    while rows[ring[-1]][0] != ring[0]:
        ring.append(rows[ring[-1]][0])
    inner = draw(st.permutations([v for v in range(len(rows)) if v not in ring]))
    number = {v: i for i, v in enumerate([*ring, *inner])}
    renumbered = tuple(tuple(number[u] for u in rows[v]) for v in inner)
    return Configuration("grown", len(ring), renumbered, tuple((number[a], number[b]) for a, b in digons))


def islands():
    return configurations().map(island_of)


@st.composite
def triangulations(draw):
    rows, digons = draw(discs())
    z = from_rotations(rows, [(1, INFINITY)] * len(rows), digons)
    lo = [z.degree(v) + z.is_boundary(v) * draw(st.integers(1, 3)) for v in z.vertices]
    hi = [draw(st.sampled_from([n, n + 2, INFINITY])) if z.is_boundary(v) else n for v, n in enumerate(lo)]
    z = replace(z, lo=tuple(lo), hi=tuple(hi))
    return z.mirror() if draw(st.booleans()) else z


@st.composite
def rules(draw):
    z = draw(triangulations())
    dart = draw(st.sampled_from(z.darts))
    assume(not closes_digon(z, dart))
    return Rule("grown", z, dart, draw(st.integers(1, 9)))


@st.composite
def cartwheels(draw):
    z = draw(triangulations())
    spokes = z.incidence[0]
    first = draw(st.sampled_from([i for i, e in enumerate(spokes) if not closes_digon(z, e)]))
    return Cartwheel(z, spokes[first:] + spokes[:first])
