"""Stages so small that the reference does them whole, at once, whatever the engine."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from apexbatch.runner.stage import Failure, Inputs, Outcome, P, Population, Stage


@dataclass(frozen=True)
class Findings:
    """The figures found and the items that failed."""

    figures: dict[str, int]
    failed: tuple[str, ...]


def findings(
    figures: Mapping[str, int], failures: Sequence[Failure], partial: str | None = None
) -> Outcome[Findings]:
    return Outcome(Findings(dict(figures), tuple(case.item for case in failures)), figures, failures, partial)


def direct_stage(
    kind: str, claim: str, params: type[P], check: Callable[[Inputs, P], Outcome[Findings]], *reads: str
) -> Stage[P, Findings]:
    """A stage whose audit is to do it again."""

    def audit(inputs: Inputs, chosen: P, stored: Findings) -> Sequence[Population]:
        def again(_: int) -> str | None:
            found = check(inputs, chosen).output
            return None if found == stored else f"found {found}, not {stored}"

        return [Population("the whole stage", 1, lambda _: claim, again, exhaustive=True)]

    return Stage(kind, claim, params, Findings, check, audit, reads)
