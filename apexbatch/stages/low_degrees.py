"""Lemma 6.3, which the paper proves by hand: a vertex of degree 5 or 6 ends with no positive charge.

It is the search of Lemma B.2 with no allowance for digons, and with the general refinement.
"""

from collections.abc import Sequence
from typing import Self

from pydantic import Field, model_validator

from apexbatch.model.cartwheel import Wheel
from apexbatch.model.discharging import LOW_DEGREES, Discharging
from apexbatch.runner.stage import Context, Inputs, Outcome, Params, Population, Stage
from apexbatch.stages import combine_rules, load_rules
from apexbatch.stages.centres import Wheels, failures_of, search_centres, shares_of
from apexbatch.stages.centres_audit import populations


class LowDegreeParams(Params):
    wheel: str | None = Field(None, description='Only this wheel, as in "5 6 6 7 9+".')

    @model_validator(mode="after")
    def _wheel_fits(self) -> Self:
        if (wheel := self.only_wheel()) and wheel.degree not in LOW_DEGREES:
            raise ValueError(f'the wheel "{self.wheel}" has degree {wheel.degree}, not 5 or 6')
        return self

    def only_wheel(self) -> Wheel | None:
        return None if self.wheel is None else Wheel.parse(self.wheel).least_rotation()


def _system(inputs: Inputs) -> Discharging:
    dataset = inputs.need(load_rules.STAGE).dataset
    return Discharging(dataset.rules, inputs.need(combine_rules.STAGE).rules, dataset.configurations, (), ())


def run(context: Context, params: LowDegreeParams) -> Outcome[Wheels]:
    only = params.only_wheel()
    every_share = [share for degree in LOW_DEGREES for share in shares_of(degree, params.engine)]
    shares = [(only.degree, only.digon, only.neighbours)] if only else every_share
    result = search_centres(context, params.engine, _system(context), shares)
    metrics = {"wheels": len(result.wheels), "bad_cartwheels": result.bad_cartwheels}
    return Outcome(result, metrics, failures_of(result), f"only the wheel {only}" if only else None)


def audit(inputs: Inputs, params: LowDegreeParams, output: Wheels) -> Sequence[Population]:
    return populations(_system(inputs), LOW_DEGREES, params.only_wheel(), output)


STAGE = Stage(
    "low_degrees",
    "Lemma 6.3",
    LowDegreeParams,
    Wheels,
    run,
    audit,
    reads=("load_rules", "combine_rules"),
    kernels=("apexbatch.kernels.discharging",),
)
