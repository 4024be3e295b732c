"""Lemma B.1: where there is no configuration, no edge carries more than 5."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

from apexbatch.model.configuration import Configuration
from apexbatch.model.dataset import Dataset
from apexbatch.model.discharging import MAX_SENT
from apexbatch.model.rule import CombinedRule, Rule, empty_combination
from apexbatch.reference import combination
from apexbatch.reference.blocking import PatternIndex
from apexbatch.reference.patterns import patterns_of
from apexbatch.runner.stage import Context, Engine, Inputs, Outcome, Params, Population, Stage, Task
from apexbatch.stages import load_rules
from apexbatch.stages.centres import pattern_tree_of
from apexbatch.stages.witness import failure

Combine = Callable[[Sequence[Rule]], list[CombinedRule]]


@dataclass(frozen=True)
class Combined:
    rules: tuple[CombinedRule, ...]


def run(context: Context, params: Params) -> Outcome[Combined]:
    dataset = context.need(load_rules.STAGE).dataset
    tasks = [Task("all rules", dataset.rules)]
    shared = (params.engine, dataset.configurations)
    [combined] = context.map("combine", _combine, tasks, result=Combined, prepare=_engine, shared=shared)
    failures = [
        failure(rule.name, f"{_members(rule, dataset)} send {rule.charge}, more than {MAX_SENT}", rule)
        for rule in combined.rules
        if rule.charge > MAX_SENT
    ]
    metrics = {"combined_rules": len(combined.rules), "max_charge": max(r.charge for r in combined.rules)}
    return Outcome(combined, metrics, failures)


def _engine(shared: tuple[Engine, tuple[Configuration, ...]]) -> Combine:
    engine, configurations = shared
    if engine == "reference":
        return partial(combination.combine_rules, index=PatternIndex(patterns_of(configurations)))
    from apexbatch.kernels import discharging

    return partial(discharging.combine_rules, patterns=pattern_tree_of(configurations))


def _combine(combine: Combine, rules: tuple[Rule, ...]) -> Combined:
    numbered = enumerate(_canonical(combine(rules)), 1)
    return Combined(tuple(replace(rule, name=f"combined_rule_{i}") for i, rule in numbered))


def _canonical(rules: Iterable[CombinedRule]) -> list[CombinedRule]:
    """An order and a numbering that do not depend on the engine."""
    renumbered = (replace(rule, name="", graph=rule.graph.renumbered(rule.dart), dart=0) for rule in rules)
    return sorted(renumbered, key=lambda r: (r.members[::-1], r.graph.succ, r.graph.lo, r.graph.hi))


def _members(rule: CombinedRule, dataset: Dataset) -> str:
    return " + ".join(
        single.name for single, member in zip(dataset.rules, rule.members, strict=True) if member
    )


def audit(inputs: Inputs, params: Params, output: Combined) -> Sequence[Population]:
    """The list is right if it starts with the empty combination and each entry has the right children."""
    dataset = inputs.need(load_rules.STAGE).dataset
    index = cache(lambda: PatternIndex(patterns_of(dataset.configurations)))
    by_members: dict[tuple[bool, ...], list[CombinedRule]] = {}
    for rule in output.rules:
        by_members.setdefault(rule.members, []).append(rule)
    groups = list(by_members.items())

    def children(i: int) -> str | None:
        members, rules = groups[i]
        last = max((number for number, member in enumerate(members) if member), default=-1)
        for number in range(last + 1, len(members)):
            rule = dataset.rules[number]
            found = [new for old in rules for new in combination.add_rule(old, rule, number, index())]
            stored = by_members.get((*members[:number], True, *members[number + 1 :]), [])
            if _canonical(found) != _canonical(stored):
                return f"adding {rule.name} gives {len(found)} combinations, not the {len(stored)} stored"
        return None

    def whole(_: int) -> str | None:
        if _canonical(output.rules[:1]) != _canonical([empty_combination(len(dataset.rules))]):
            return "the first is not the empty combination"
        return None

    return [
        Population("the empty combination", 1, lambda _: "combined_rule_1", whole, exhaustive=True),
        Population(
            "sets of rules, with all their extensions", len(groups), lambda i: groups[i][1][0].name, children
        ),
    ]


STAGE = Stage(
    "combine_rules",
    "Lemma B.1",
    Params,
    Combined,
    run,
    audit,
    reads=("load_rules",),
    kernels=("apexbatch.kernels.discharging",),
)
