"""From the model's objects to the arrays that the kernels read and write."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from apexbatch.kernels.discharging.blocking import PatternTree
from apexbatch.kernels.discharging.bounds import (
    ALLOWANCE,
    LEVEL,
    MAX_SPOKES,
    Knowledge,
    RuleTable,
    Scratch,
    Tables,
)
from apexbatch.kernels.discharging.cartwheels import Covers
from apexbatch.kernels.discharging.gluing import GLUING
from apexbatch.kernels.discharging.graph import GRAPH, Array, pack, records
from apexbatch.kernels.discharging.sieve import NONE, as_sets, build_sieve
from apexbatch.kernels.discharging.view import VIEW
from apexbatch.model.allowance import Table
from apexbatch.model.discharging import Discharging
from apexbatch.model.rule import FACES, AuxiliaryRule, Rule

STACK_SIZE = 16384
MAX_LEVELS = 512


def pack_rules(rules: Sequence[Rule]) -> Array:
    return pack([(rule.graph, [rule.dart]) for rule in rules])


def build_tables(system: Discharging, patterns: PatternTree) -> Tables:
    combined = sorted(system.combined_rules, key=lambda rule: -rule.charge)
    members = np.array([rule.members for rule in combined], bool).reshape(len(combined), len(system.rules))
    return Tables(
        _rule_table(system.rules, also_sure=True),
        _rule_table(combined, also_sure=False),
        as_sets(members),
        as_sets(members.T),
        patterns,
        _allowances(system.allowances),
    )


def _rule_table(rules: Sequence[Rule], *, also_sure: bool) -> RuleTable:
    charges = np.array([rule.charge for rule in rules], np.int64)
    return RuleTable(pack_rules(rules), charges, build_sieve(rules, also_sure=also_sure))


def _allowances(table: Table) -> Array:
    if any(min(row.distances) > 1 for row in table):
        raise ValueError("a cartwheel does not show the true distance of a digon with both ends far away")
    rows = [
        (row.distances[::way], *zip(*row.degrees[::way], strict=True), row.charge)
        for row in table
        for way in (1, -1)
    ]
    return np.array(rows, ALLOWANCE).view(np.recarray)


def build_covers(auxiliary_rules: Sequence[AuxiliaryRule]) -> Covers:
    groups = [(auxiliary.rule, *auxiliary.cover) for auxiliary in auxiliary_rules]
    starts = np.array([0, *accumulate(map(len, groups))], np.int64)
    return Covers(pack_rules([rule for group in groups for rule in group]), starts, pack_rules(FACES))


def new_knowledge(tables: Tables) -> Knowledge:
    """Level 0 knows nothing: every rule may apply to every spoke."""
    combined, single = (
        as_sets(np.ones(len(table.charges), bool)) for table in (tables.combined, tables.rules)
    )
    known = Knowledge(
        records(MAX_LEVELS, LEVEL),
        np.zeros((MAX_LEVELS, MAX_SPOKES, len(combined)), np.int64),
        np.zeros((MAX_LEVELS, MAX_SPOKES, 2, 2 * len(single)), np.int64),
    )
    known.levels.chosen[0] = known.levels.fixed[0] = NONE
    known.levels.received[0] = tables.combined.charges.max(initial=0)
    known.candidates[0] = combined
    known.undecided[0, :, :, : len(single)] = single
    return known


def new_scratch() -> Scratch:
    return Scratch(records(STACK_SIZE, GRAPH), records(1, VIEW), records(1, GLUING), np.zeros(1, np.int32))
