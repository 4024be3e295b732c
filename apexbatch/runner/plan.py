"""From stages.yaml and the command line to the checked graph of the stages to run."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import Any

from pydantic import ValidationError

from apexbatch.runner.declarations import (
    Catalogue,
    Declaration,
    Settings,
    field_type,
    read_declarations,
    resolve,
    split_override,
)
from apexbatch.runner.document import Place, parse_document
from apexbatch.runner.stage import Metric, Params, Stage


@dataclass(frozen=True)
class Step:
    """One stage of a plan. `ancestors` are all that it needs, directly or not.

    Tasks of a smaller `priority` start first. `overrides` are the ``--set`` values that bear on it.
    """

    name: str
    stage: Stage[Any, Any]
    params: Params
    needs: tuple[str, ...]
    ancestors: tuple[str, ...]
    expect: Mapping[str, Metric]
    priority: int
    overrides: tuple[str, ...]

    @property
    def kernels(self) -> tuple[str, ...]:
        return self.stage.kernels if self.params.engine == "kernel" else ()

    def rerun_command(self, base: Sequence[str], narrowed: Mapping[str, str]) -> str:
        """`base` is the command without its options for choosing stages and parameters."""
        changes = dict.fromkeys(
            [*self.overrides, *(f"{self.name}.{key}={to}" for key, to in narrowed.items())]
        )
        return shlex.join(
            [*base, "--only", self.name, *(word for each in changes for word in ("--set", each))]
        )


@dataclass(frozen=True)
class Plan:
    """Each step comes after those that it needs."""

    settings: Settings
    steps: Mapping[str, Step]


def make_plan(
    text: str, source: str, catalogue: Catalogue, only: Sequence[str] = (), overrides: Sequence[str] = ()
) -> Plan:
    settings, declared = read_declarations(parse_document(text, source), overrides, catalogue)
    needs = {name: _needs_of(each, declared) for name, each in declared.items()}
    ancestors = _ancestors(needs, declared)
    for name, each in declared.items():
        _check_reads(each, [declared[other] for other in ancestors[name]])
        _values(each)

    names = [name for option in only for name in option.split(",")]
    wanted = [
        n for name in names for n in resolve(name.strip(), declared, Place("--only"), "there is no stage")
    ]
    chosen = {name for target in wanted or declared for name in (target, *ancestors[target])}
    # A stage that others wait for goes first. Otherwise the file's order decides.
    by_priority = sorted(declared, key=lambda name: -sum(name in above for above in ancestors.values()))

    def step(name: str) -> Step:
        each = declared[name]
        related = {None, *(n for other in (name, *ancestors[name]) for n in (other, declared[other].group))}
        own = tuple(change for change in overrides if split_override(change)[0] in related)
        params = _params(each, settings)
        return Step(
            name, each.stage, params, needs[name], ancestors[name], each.expect, by_priority.index(name), own
        )

    return Plan(settings, {name: step(name) for name in ancestors if name in chosen})


def _needs_of(each: Declaration, declared: Mapping[str, Declaration]) -> tuple[str, ...]:
    complaint = f'stage "{each.group}" needs'
    groups = (
        resolve(node.typed('each of "needs"', str), declared, node.place, complaint) for node in each.needs
    )
    return tuple(dict.fromkeys(name for group in groups for name in group))


def _ancestors(
    needs: Mapping[str, tuple[str, ...]], declared: Mapping[str, Declaration]
) -> dict[str, tuple[str, ...]]:
    """In the order of the file, except that a stage follows what it needs."""
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        raise declared[cycle[0]].needs[0].place.error(f"a cycle: {' needs '.join(cycle)}") from None
    found: dict[str, tuple[str, ...]] = {}

    def visit(name: str) -> tuple[str, ...]:
        if name not in found:
            found[name] = tuple(dict.fromkeys(n for need in needs[name] for n in (*visit(need), need)))
        return found[name]

    for name in needs:
        visit(name)
    return found


def _check_reads(each: Declaration, ancestors: Sequence[Declaration]) -> None:
    """With two candidates, a stage could mix the results of different data."""
    for kind in each.stage.reads:
        names = [other.name for other in ancestors if other.stage.kind == kind]
        if not names:
            raise each.place.error(
                f'stage "{each.group}" reads the result of {kind}; add that to its "needs"'
            )
        if len(names) > 1:
            raise each.place.error(f'stage "{each.group}" reads one {kind}, but needs {" and ".join(names)}')


def _values(each: Declaration) -> dict[str, Any]:
    model = each.stage.params
    return {key: node.typed(f'"{key}"', field_type(model, key)) for key, node in each.params.items()}


def _params(each: Declaration, settings: Settings) -> Params:
    """Only stages that will run are checked as a whole, so one wheel may be set for all degrees."""
    try:
        params: Params = each.stage.params(**{"engine": settings.engine, **_values(each)})
    except ValidationError as error:
        first = error.errors()[0]
        if first["type"] == "missing":
            raise each.place.error(f'stage "{each.name}" lacks the parameter "{first["loc"][0]}"') from None
        given = [node for key, node in each.params.items() if key not in (each.varied, "engine")]
        given = [node for node in given if not node.is_null]
        place = min((node.place for node in given), key=lambda place: place.line or 0, default=each.place)
        raise place.error(f'stage "{each.name}": {first["msg"].removeprefix("Value error, ")}') from None
    return params
