"""What the reference can recheck of a search round centres."""

from collections.abc import Callable, Sequence
from functools import cache

from apexbatch.model.cartwheel import NEIGHBOUR_DEGREES, Wheel
from apexbatch.model.discharging import Discharging
from apexbatch.runner.stage import Population
from apexbatch.stages.centres import MAX_WITNESSES, ReferenceSearch, Wheels

_BASE = len(NEIGHBOUR_DEGREES)


def populations(
    system: Discharging, degrees: Sequence[int], only: Wheel | None, result: Wheels
) -> list[Population]:
    """Whether a wheel survives pruning, and how many bad cartwheels a survivor has.

    Nearly all wheels are pruned by a wide margin, so those next to a survivor are a group of their own.
    """
    search = cache(lambda: ReferenceSearch(system))
    listed, bad = set(result.wheels), {case.wheel: len(case.cartwheels) for case in result.bad}

    def survival(name: str, size: int, wheel_at: Callable[[int], Wheel]) -> Population:
        def recheck(i: int) -> str | None:
            wheel = wheel_at(i)
            survives = bool(search().wheels(wheel.degree, wheel.digon, wheel.neighbours))
            if survives == (wheel in listed):
                return None
            return "it survives, but is not listed" if survives else "it is listed, but is pruned"

        return Population(name, size, lambda i: str(wheel_at(i)), recheck)

    def refinement(i: int) -> str | None:
        wheel = result.wheels[i]
        count = sum(len(found) for _, found in search().bad_cartwheels([wheel], MAX_WITNESSES))
        return None if count == bad.get(wheel, 0) else f"{count} bad cartwheels, not {bad.get(wheel, 0)}"

    # Few rules reach past a neighbour of large degree, so the reference is quickest on such wheels.
    by_ease = sorted(range(len(result.wheels)), key=lambda i: -sum(result.wheels[i].neighbours))
    quick = sorted(by_ease[: len(by_ease) // 2 + 1])
    refined = Population("surviving wheels", len(by_ease), lambda i: str(result.wheels[i]), refinement, quick)
    if only:
        return [survival("the chosen wheel", 1, lambda _: only), refined]
    shapes = [(digon, degree - digon) for degree in degrees for digon in (False, True)]
    changes = _BASE * max(degrees)
    return [
        survival("sequences of degrees", sum(_BASE**n for _, n in shapes), lambda i: _any_wheel(shapes, i)),
        survival(
            "survivors with one degree reset",
            changes * len(result.wheels),
            lambda i: _changed(result.wheels[i // changes], *divmod(i % changes, _BASE)),
        ),
        refined,
    ]


def _any_wheel(shapes: Sequence[tuple[bool, int]], i: int) -> Wheel:
    for digon, length in shapes:
        if i < _BASE**length:
            neighbours = tuple(NEIGHBOUR_DEGREES[i // _BASE**k % _BASE] for k in range(length))
            return Wheel(digon, neighbours).least_rotation()
        i -= _BASE**length
    raise IndexError(i)


def _changed(wheel: Wheel, place: int, choice: int) -> Wheel:
    neighbours = list(wheel.neighbours)
    neighbours[place % len(neighbours)] = NEIGHBOUR_DEGREES[choice]
    return Wheel(wheel.digon, tuple(neighbours)).least_rotation()
