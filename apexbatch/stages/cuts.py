"""Lemma 2.1: the case analysis over the colourings of cuts of two to five edges (Appendix A)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from apexbatch.reference.cuts import Claim, needed_claims, printed_claims
from apexbatch.runner.stage import (
    Context,
    Failure,
    Inputs,
    Outcome,
    Params,
    Population,
    Stage,
    Task,
    as_given,
)

Family = Literal["edge", "vertex", "A", "B", "C", "D", "pentagon", "domino"]


class CutParams(Params):
    without: list[Family] = Field(
        default=[], description="Families of replacement graphs to do without, to see which cases need them."
    )


@dataclass(frozen=True)
class Cuts:
    """The stage passes if every `needed` claim holds. A false `printed` claim is a finding about the text."""

    needed: tuple[Claim, ...]
    printed: tuple[Claim, ...]


def analyse(params: CutParams) -> Cuts:
    return Cuts(tuple(needed_claims(params.without)), tuple(printed_claims()))


def _task(_: None, params: CutParams) -> Cuts:
    return analyse(params)


def failure(claim: Claim) -> Failure:
    return Failure(
        item=claim.name,
        message=f"false in {len(claim.counterexamples)} of {claim.cases} cases: {claim.statement}",
        witness="\n".join([claim.statement, "False for:", *claim.counterexamples, ""]),
        suffix=".txt",
    )


def run(context: Context, params: CutParams) -> Outcome[Cuts]:
    """There are so few cases that the reference serves as both engines."""
    tasks = [Task("every claim", params)]
    (cuts,) = context.map("claims", _task, tasks, result=Cuts, prepare=as_given, shared=None)
    return Outcome(
        cuts,
        {
            "cases": sum(claim.cases for claim in cuts.needed),
            "open_cases": sum(len(claim.counterexamples) for claim in cuts.needed),
            "findings": [
                f"{claim.name}: {claim.statement} Not so for {'; '.join(claim.counterexamples)}."
                for claim in cuts.printed
                if claim.counterexamples
            ],
        },
        [failure(claim) for claim in cuts.needed if claim.counterexamples],
    )


def audit(inputs: Inputs, params: CutParams, stored: Cuts) -> Sequence[Population]:
    def recheck(_: int) -> str | None:
        return None if analyse(params) == stored else "the stored claims differ from those computed again"

    return [Population("case analysis", 1, lambda _: "every claim", recheck, exhaustive=True)]


STAGE = Stage(
    kind="cuts",
    claim="Lemma 2.1: small cuts reduce (Appendix A)",
    params=CutParams,
    output=Cuts,
    run=run,
    audit=audit,
)
