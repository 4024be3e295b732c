"""The three reasons to prune a cartwheel (Algorithm B.3.10), reusing what was learnt from its parent.

A child only narrows ranges and adds faces. So a rule ruled out in the parent stays ruled out, and a rule
that always applies there still does.
"""

from typing import NamedTuple

import numpy as np

from apexbatch.kernels.discharging.blocking import CENTRE, PatternTree, find_patterns
from apexbatch.kernels.discharging.gluing import glue
from apexbatch.kernels.discharging.graph import ROOT, Array, Record
from apexbatch.kernels.discharging.matching import maps_into
from apexbatch.kernels.discharging.sieve import NONE, Sieve, first_member, next_member, remove, sift
from apexbatch.kernels.discharging.view import DIGON, look
from apexbatch.kernels.jit import routine

MAX_SPOKES = 16
INWARDS, OUTWARDS = 0, 1

LEVEL = np.dtype(
    [
        ("chosen", np.int32, MAX_SPOKES),  # The combined rule on each spoke, or NONE.
        ("received", np.int32, MAX_SPOKES),  # At most this comes in along each spoke.
        ("sent", np.int64),  # At least this goes out in all.
        ("excess", np.int64),  # The bound on the final charge, less the allowance.
        ("fixed", np.int64),  # This level or one above was a member of C_i for this i, or else NONE.
    ]
)

ALLOWANCE = np.dtype(
    [("distance", np.int64, 2), ("lo", np.int64, 2), ("hi", np.int64, 2), ("charge", np.int64)]
)


class RuleTable(NamedTuple):
    graphs: Array
    charges: Array
    sieve: Sieve


class Tables(NamedTuple):
    """The combined rules are in order of falling charge.

    ``members[i]`` is the set of single rules in combined rule `i`, and `containing` is its transpose.
    """

    rules: RuleTable
    combined: RuleTable
    members: Array
    containing: Array
    patterns: PatternTree
    allowances: Array


class Knowledge(NamedTuple):
    """One row for each level of the search.

    ``candidates[level, spoke]`` is the set of combined rules not yet ruled out on the spoke.
    ``undecided[level, spoke, direction]`` is the set of single rules that still matter and may yet apply.
    """

    levels: Array
    candidates: Array
    undecided: Array


class Scratch(NamedTuple):
    stack: Array
    views: Array
    gluings: Array
    found: Array


@routine
def inherit(known: Knowledge, level: int, degree: int) -> None:
    known.levels[level] = known.levels[level - 1]
    for spoke in range(degree):
        for w in range(known.candidates.shape[2]):
            known.candidates[level, spoke, w] = known.candidates[level - 1, spoke, w]
        for direction in range(2):
            for w in range(known.undecided.shape[3]):
                known.undecided[level, spoke, direction, w] = known.undecided[level - 1, spoke, direction, w]


@routine
def survives(tables: Tables, known: Knowledge, level: int, z: Record, scratch: Scratch) -> bool:
    """Bring the level up to date with `z`. False if it is pruned, by sieves in place of neverApply."""
    degree, state, view = z.lo[CENTRE], known.levels[level], scratch.views[0]
    look(z, view)
    state.excess = 10 * (6 - degree) - state.sent - _allowance(tables.allowances, z, view)
    for spoke in range(degree):
        state.excess += state.received[spoke]
    for spoke in range(degree):
        if state.excess <= 0:
            return False
        if state.chosen[spoke] == NONE:
            candidates = known.candidates[level, spoke]
            sift(tables.combined.sieve, z, view, ROOT + 2 * spoke, candidates)
            _lower(state, spoke, tables.combined.charges, first_member(candidates))
    for spoke in range(degree):
        if state.excess <= 0:
            return False
        dart, undecided = ROOT + 2 * spoke, known.undecided[level, spoke]
        sent = _newly_sure(tables.rules, z, view, dart ^ 1, undecided[OUTWARDS])
        state.sent += sent
        state.excess -= sent
        if state.chosen[spoke] != NONE and _newly_sure(tables.rules, z, view, dart, undecided[INWARDS]):
            return False
    return bool(state.excess > 0 and find_patterns(tables.patterns, z, view, scratch.found) == 0)


@routine
def survives_gluing(
    tables: Tables, known: Knowledge, level: int, z: Record, scratch: Scratch, top: int
) -> bool:
    """After `survives`: lower each spoke's bound to the paper's, by gluing the best candidates to `z`."""
    state, combined = known.levels[level], tables.combined
    for spoke in range(z.lo[CENTRE]):
        candidates = known.candidates[level, spoke]
        while state.chosen[spoke] == NONE and state.received[spoke] > 0 and state.excess > 0:
            best = first_member(candidates)
            if glue(z, ROOT + 2 * spoke, combined.graphs[best], scratch.stack, top, scratch.gluings[0]) > top:
                break
            remove(candidates, best)
            _lower(state, spoke, combined.charges, first_member(candidates))
    return bool(state.excess > 0)


@routine
def require_sure_rules(
    tables: Tables, known: Knowledge, level: int, z: Record, view: Record, spoke: int
) -> None:
    """Keep only the candidates that contain every rule that always applies to the open spoke."""
    candidates, undecided = known.candidates[level, spoke], known.undecided[level, spoke, INWARDS]
    if _newly_sure(tables.rules, z, view, ROOT + 2 * spoke, undecided):
        sure = undecided[len(undecided) // 2 :]
        number = first_member(sure)
        while number != NONE:
            for w in range(len(candidates)):
                candidates[w] &= tables.containing[number, w]
            number = next_member(sure, number + 1)


@routine
def _lower(state: Record, spoke: int, charges: Array, best: int) -> None:
    received = 0 if best == NONE else charges[best]
    state.excess += received - state.received[spoke]
    state.received[spoke] = received


@routine
def _newly_sure(rules: RuleTable, z: Record, view: Record, dart: int, undecided: Array) -> int:
    """Take out of `undecided` the rules now decided, and return the charge of those that apply.

    If that is positive, they are left in its second half.
    """
    words = len(undecided) // 2
    anything = 0
    for w in range(words):
        undecided[words + w] = undecided[w]
        anything |= undecided[w]
    if anything == 0:
        return 0
    sift(rules.sieve, z, view, dart, undecided)
    for w in range(words):
        undecided[words + w] &= undecided[w]
    charge = 0
    proposed = undecided[words:]
    number = first_member(proposed)
    while number != NONE:
        if maps_into(rules.graphs[number], z, dart, view):
            charge += rules.charges[number]
            remove(undecided, number)
        else:
            remove(proposed, number)
        number = next_member(proposed, number + 1)
    return charge


@routine
def _allowance(table: Array, z: Record, view: Record) -> int:
    """Algorithm B.3.5. The table has each row both ways round, and none with both ends far away."""
    total = 0
    for e in range(ROOT, z.darts):
        u, v = z.head[e], z.head[e ^ 1]
        if view.face[e] == DIGON and u < v:
            near, far = _distance(z, u), _distance(z, v)
            most = 0
            for row in table:
                at_u = row.distance[0] == near and row.lo[0] <= z.lo[u] and z.hi[u] <= row.hi[0]
                if at_u and row.distance[1] == far and row.lo[1] <= z.lo[v] and z.hi[v] <= row.hi[1]:
                    most = max(most, row.charge)
            total += most
    return total


@routine
def _distance(z: Record, v: int) -> int:
    """The distance from the centre, or 2 if it is more."""
    distance = 0 if v == CENTRE else 2
    for spoke in range(z.lo[CENTRE]):
        if z.head[ROOT + 2 * spoke + 1] == v:
            distance = 1
    return distance
