"""The discharging kernels behind an interface of model objects."""

from collections.abc import Iterator, Sequence
from threading import Lock

import numpy as np

from apexbatch.errors import CapacityError
from apexbatch.kernels.discharging.blocking import PatternTree
from apexbatch.kernels.discharging.bounds import MAX_SPOKES
from apexbatch.kernels.discharging.cartwheels import BRANCH, Search, bad_cartwheels
from apexbatch.kernels.discharging.combination import add_rule
from apexbatch.kernels.discharging.graph import GRAPH, Array, pack, records, unpack
from apexbatch.kernels.discharging.tables import (
    build_covers,
    build_tables,
    new_knowledge,
    new_scratch,
    pack_rules,
)
from apexbatch.kernels.discharging.wheels import surviving_wheels
from apexbatch.model.cartwheel import NEIGHBOUR_RANGES, Cartwheel, Wheel
from apexbatch.model.darts import INFINITY, MIN_DEGREE
from apexbatch.model.discharging import Discharging
from apexbatch.model.rule import CombinedRule, Rule, empty_combination

MAX_COMBINED_RULES = 32768
MAX_WHEELS = 2**22


def combine_rules(rules: Sequence[Rule], patterns: PatternTree) -> list[CombinedRule]:
    """Algorithm A.8.2."""
    empty = empty_combination(len(rules))
    graphs, parents = records(MAX_COMBINED_RULES, GRAPH), np.zeros(MAX_COMBINED_RULES, np.int64)
    graphs[:1] = pack_rules([empty])
    fixed = patterns.patterns.lo == patterns.patterns.hi
    cap = int(patterns.patterns.lo[fixed].max(initial=0))
    scratch, packed = new_scratch(), pack_rules(rules)
    sums = [(0, empty.members)]
    for number, rule in enumerate(rules):
        count = add_rule(patterns, cap, packed[number : number + 1], graphs, parents, len(sums), scratch)
        for charge, members in [sums[old] for old in parents[len(sums) : count]]:
            sums.append((charge + rule.charge, (*members[:number], True, *members[number + 1 :])))
    return [
        CombinedRule("", z, 0, *total) for z, total in zip(unpack(graphs[: len(sums)]), sums, strict=True)
    ]


class CartwheelSearch:
    """Wheels and cartwheels of any degree, for one system of rules and configurations."""

    def __init__(self, system: Discharging, patterns: PatternTree) -> None:
        tables = build_tables(system, patterns)
        self._lock = Lock()  # The kernels release the interpreter, and threads would share one stack.
        self._scratch = new_scratch()
        self._state = (tables, new_knowledge(tables), self._scratch)
        self._search = Search(
            build_covers(system.auxiliary_rules),
            records(len(self._scratch.stack), BRANCH),
            records(1, GRAPH),
            np.zeros(MAX_SPOKES + 1, np.int64),
        )

    def wheels(self, degree: int, digon: bool, prefix: tuple[int, ...] = ()) -> list[Wheel]:
        """Algorithm B.3.14, for the wheels with or without a digon whose neighbours begin with `prefix`."""
        neighbours = degree - digon
        degrees = np.array(prefix + (0,) * (neighbours - len(prefix)), np.int64)
        out = np.zeros(
            (min(len(NEIGHBOUR_RANGES) ** (neighbours - len(prefix)), MAX_WHEELS), neighbours), np.uint8
        )
        with self._lock:
            self._scratch.stack[:1] = _blank_wheel(degree, digon)
            self._scratch.stack.hi[0, 1 : neighbours + 1] = INFINITY
            count = surviving_wheels(*self._state, degrees, len(prefix), out)
        return [Wheel(digon, tuple(row)) for row in out[:count].tolist()]

    def bad_cartwheels(self, wheels: Sequence[Wheel], limit: int) -> Iterator[tuple[Wheel, list[Cartwheel]]]:
        """Algorithm B.3.15: each wheel that has bad cartwheels, with at most `limit` of them."""
        for wheel, packed in self.packed_bad_cartwheels(wheels, limit):
            yield wheel, [Cartwheel(z, tuple(range(0, 2 * wheel.degree, 2))) for z in unpack(packed)]

    def packed_bad_cartwheels(self, wheels: Sequence[Wheel], limit: int) -> Iterator[tuple[Wheel, Array]]:
        if limit < 1:
            raise ValueError("a search that may keep no bad cartwheel would find none")
        packed, out = _pack_wheels(wheels), records(limit, GRAPH)
        done = 0
        while done < len(wheels):
            with self._lock:
                good, count = bad_cartwheels(*self._state, self._search, False, packed[done:], out)
            done += good
            if count:
                yield wheels[done], out[:count].copy()
                done += 1

    def sizes(self, wheel: Wheel) -> list[int]:
        """The sizes of C_0 to C_d in Algorithm B.3.7, from a search in the paper's own order."""
        out = records(MAX_COMBINED_RULES, GRAPH)
        with self._lock:
            self._search.sizes[:] = 0
            if bad_cartwheels(*self._state, self._search, True, _pack_wheels([wheel]), out)[1] == len(out):
                raise CapacityError(f"the wheel {wheel} has too many bad cartwheels")
            return [int(size) for size in self._search.sizes[: wheel.degree + 1]]


def _blank_wheel(degree: int, digon: bool) -> Array:
    if not MIN_DEGREE <= degree <= MAX_SPOKES:
        raise CapacityError(f"the centre of a wheel must have degree {MIN_DEGREE} to {MAX_SPOKES}")
    cartwheel = Wheel(digon, (MIN_DEGREE,) * (degree - digon)).cartwheel()
    return pack([(cartwheel.graph, cartwheel.spokes)])


def _pack_wheels(wheels: Sequence[Wheel]) -> Array:
    packed = np.zeros(len(wheels), GRAPH)
    for degree, digon in {(wheel.degree, wheel.digon) for wheel in wheels}:
        alike = [i for i, wheel in enumerate(wheels) if (wheel.degree, wheel.digon) == (degree, digon)]
        ranges = np.array(NEIGHBOUR_RANGES)[np.array([wheels[i].neighbours for i in alike]) - MIN_DEGREE]
        packed[alike] = _blank_wheel(degree, digon)
        rim = slice(1, degree - digon + 1)
        packed["lo"][alike, rim], packed["hi"][alike, rim] = ranges[..., 0], ranges[..., 1]
    return packed.view(np.recarray)
