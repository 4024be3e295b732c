"""The search round centres of one degree, which Lemma 6.3 and Lemma B.2 share: wheels, then cartwheels."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice, product
from typing import TYPE_CHECKING, Protocol

from apexbatch.model.cartwheel import NEIGHBOUR_DEGREES, Cartwheel, Wheel
from apexbatch.model.configuration import Configuration
from apexbatch.model.discharging import Discharging
from apexbatch.reference.blocking import PatternIndex
from apexbatch.reference.cartwheels import bad_cartwheels
from apexbatch.reference.patterns import patterns_of
from apexbatch.reference.wheels import enum_possible_bad_wheels
from apexbatch.runner.stage import Context, Engine, Failure, Task
from apexbatch.stages.witness import failure

if TYPE_CHECKING:
    from apexbatch.kernels.discharging import PatternTree

MAX_WITNESSES = 100
"""The search from one wheel stops at this many bad cartwheels. A weak set can leave millions."""

WHEELS_PER_TASK = 128

Share = tuple[int, bool, tuple[int, ...]]
"""The wheels of one degree, with or without a digon, whose neighbours begin in one way."""


@dataclass(frozen=True)
class Wheels:
    """The wheels that survive pruning, and those among them that lead to bad cartwheels."""

    wheels: tuple[Wheel, ...]
    bad: tuple[BadWheel, ...] = ()

    @property
    def bad_cartwheels(self) -> int:
        return sum(len(case.cartwheels) for case in self.bad)


@dataclass(frozen=True)
class BadWheel:
    wheel: Wheel
    cartwheels: tuple[Cartwheel, ...]


class Search(Protocol):
    def wheels(self, degree: int, digon: bool, prefix: tuple[int, ...]) -> list[Wheel]: ...

    def bad_cartwheels(
        self, wheels: Sequence[Wheel], limit: int
    ) -> Iterator[tuple[Wheel, list[Cartwheel]]]: ...


class ReferenceSearch:
    def __init__(self, system: Discharging) -> None:
        self._known = (system, PatternIndex(patterns_of(system.configurations)))

    def wheels(self, degree: int, digon: bool, prefix: tuple[int, ...]) -> list[Wheel]:
        return enum_possible_bad_wheels(degree, digon, prefix, *self._known)

    def bad_cartwheels(self, wheels: Sequence[Wheel], limit: int) -> Iterator[tuple[Wheel, list[Cartwheel]]]:
        for wheel in wheels:
            if bad := list(islice(bad_cartwheels(wheel.cartwheel(), *self._known), limit)):
                yield wheel, bad


@lru_cache(maxsize=1)
def pattern_tree_of(configurations: tuple[Configuration, ...]) -> PatternTree:
    from apexbatch.kernels.discharging import pattern_tree

    return pattern_tree(patterns_of(configurations))


@lru_cache(maxsize=2)
def new_search(shared: tuple[Engine, Discharging]) -> Search:
    """Kept, because the stages of all degrees ask a worker for the same one."""
    engine, system = shared
    if engine == "reference":
        return ReferenceSearch(system)
    from apexbatch.kernels.discharging import CartwheelSearch

    return CartwheelSearch(system, pattern_tree_of(system.configurations))


def shares_of(degree: int, engine: Engine = "kernel") -> list[Share]:
    """A partition of all the wheels of one degree. It is finer for the reference, which is slow."""
    length = 2 if engine == "reference" else 0
    return [
        (degree, digon, prefix)
        for digon in (False, True)
        for prefix in product(NEIGHBOUR_DEGREES, repeat=length)
    ]


def search_centres(context: Context, engine: Engine, system: Discharging, shares: Sequence[Share]) -> Wheels:
    shared = (engine, system)
    tasks = [Task(_name_of(share), share, cost=1 / (1 + sum(share[2]))) for share in shares]
    found = context.map("wheels", _wheels, tasks, result=Wheels, prepare=new_search, shared=shared)
    wheels = tuple(wheel for share in found for wheel in share.wheels)

    # Neighbours in the list cost about the same, so dealing them round evens out the tasks.
    count = -(-len(wheels) // WHEELS_PER_TASK)
    hands = [Task(f"share {i + 1} of {count}", wheels[i::count], len(wheels[i::count])) for i in range(count)]
    searched = context.map("cartwheels", _cartwheels, hands, result=Wheels, prepare=new_search, shared=shared)
    bad = sorted((case for hand in searched for case in hand.bad), key=lambda case: case.wheel)
    return Wheels(wheels, tuple(bad))


def _name_of(share: Share) -> str:
    degree, digon, prefix = share
    wheels = f"{Wheel(digon, prefix)} ..." if prefix else "with a digon" if digon else "with no digon"
    return f"degree {degree}: {wheels}"


def _wheels(search: Search, share: Share) -> Wheels:
    return Wheels(tuple(search.wheels(*share)))


def _cartwheels(search: Search, wheels: tuple[Wheel, ...]) -> Wheels:
    found = search.bad_cartwheels(wheels, MAX_WITNESSES)
    return Wheels((), tuple(BadWheel(wheel, _canonical(bad)) for wheel, bad in found))


def _canonical(cartwheels: Sequence[Cartwheel]) -> tuple[Cartwheel, ...]:
    renumbered = (cartwheel.renumbered() for cartwheel in cartwheels)
    return tuple(sorted(renumbered, key=lambda c: (c.graph.succ, c.graph.lo, c.graph.hi)))


def failures_of(result: Wheels) -> list[Failure]:
    failures = []
    for case in result.bad:
        count = len(case.cartwheels)
        total = f"at least {count}" if count == MAX_WITNESSES else str(count)
        for i, cartwheel in enumerate(case.cartwheels, 1):
            message = (
                f"bad cartwheel {i} of {total}: the centre may keep too much charge, and nothing blocks it"
            )
            failures.append(failure(f"{case.wheel} #{i}", message, cartwheel, {"wheel": str(case.wheel)}))
    return failures
