"""The depth-first search from one wheel to its bad cartwheels (Algorithms B.3.7 to B.3.15)."""

from typing import NamedTuple

import numpy as np

from apexbatch.errors import CapacityError
from apexbatch.kernels.discharging.blocking import CENTRE
from apexbatch.kernels.discharging.bounds import (
    INWARDS,
    OUTWARDS,
    Knowledge,
    Scratch,
    Tables,
    inherit,
    require_sure_rules,
    survives,
    survives_gluing,
)
from apexbatch.kernels.discharging.gluing import glue
from apexbatch.kernels.discharging.graph import ROOT, Array, Record, push, wide
from apexbatch.kernels.discharging.matching import OPEN_FACE, first_obstacle, maps_into
from apexbatch.kernels.discharging.sieve import NONE, first_member, next_member, remove
from apexbatch.kernels.jit import kernel, routine
from apexbatch.model.darts import INFINITY

BRANCH = np.dtype([("level", np.int64), ("spoke", np.int64), ("rule", np.int64)])
"""How a cartwheel on the stack came from its parent: by the choice of a combined rule, or else NONE."""

SETTLED = -1


class Covers(NamedTuple):
    """Auxiliary rule `i` is ``graphs[starts[i]]``, and its cover follows it. `faces` is FACES."""

    graphs: Array
    starts: Array
    faces: Array


class Search(NamedTuple):
    """`branches` runs beside the stack. ``sizes[i]`` counts the cartwheels kept with `i` spokes chosen."""

    covers: Covers
    branches: Array
    parent: Array
    sizes: Array


@kernel
def bad_cartwheels(
    tables: Tables,
    known: Knowledge,
    scratch: Scratch,
    search: Search,
    literal: bool,
    wheels: Array,
    out: Array,
) -> tuple[int, int]:
    """Search `wheels` in turn up to the first bad one, and write its bad cartwheels until `out` is full.

    Returns the number of wheels found good and the number of cartwheels written. With `literal`, spokes are
    taken in order and bounds are the paper's, so that `sizes` are those of its sets C_i.
    """
    for i in range(len(wheels)):
        scratch.stack[0] = wheels[i]
        count = _search(tables, known, scratch, search, literal, out)
        if count > 0:
            return i, count
    return len(wheels), 0


@routine
def _search(
    tables: Tables, known: Knowledge, scratch: Scratch, search: Search, literal: bool, out: Array
) -> int:
    stack, branches, z = scratch.stack, search.branches, search.parent[0]
    degree = stack[0].lo[CENTRE]
    branches[0].level, branches[0].spoke = 1, NONE
    count, top = wide(0), wide(1)
    while top > 0 and count < len(out):
        top -= 1
        search.parent[0] = stack[top]
        level = branches[top].level
        if level == len(known.levels):
            raise CapacityError("the search for cartwheels is too deep")
        inherit(known, level, degree)
        if branches[top].spoke != NONE:
            _choose(tables, known, level, branches[top].spoke, branches[top].rule)
        if not survives(tables, known, level, z, scratch):
            continue
        if literal and not survives_gluing(tables, known, level, z, scratch, top):
            continue

        end = _fix_a_degree(z, stack, top)
        spoke = NONE
        if end == SETTLED:
            _tally(known.levels[level], degree, search.sizes)
            spoke = _next_spoke(tables, known, level, z, scratch.views[0], literal)
            if spoke != NONE:
                end = _fix_in_rule(tables, known, level, z, spoke, scratch, branches, top)
            elif len(search.covers.graphs) > 0:
                end = _refine_by_cover(search.covers, z, scratch, top)
            else:
                end = _refine_in_general(tables, known.undecided[level], search.covers.faces, z, scratch, top)
        if end == SETTLED:
            count = push(out, count, z)
            continue
        for child in range(top, end):
            branches[child].level, branches[child].spoke = level + 1, spoke
        top = end
    return int(count)


@routine
def _choose(tables: Tables, known: Knowledge, level: int, spoke: int, rule: int) -> None:
    state = known.levels[level]
    state.chosen[spoke], state.received[spoke] = rule, tables.combined.charges[rule]
    # From now on it matters only whether a rule outside the combination applies.
    for w in range(tables.members.shape[1]):
        known.undecided[level, spoke, INWARDS, w] &= ~tables.members[rule, w]


@routine
def _tally(state: Record, degree: int, sizes: Array) -> None:
    """Count a cartwheel in its set C_i, unless it only refines one that was counted there."""
    count = 0
    for spoke in range(degree):
        count += state.chosen[spoke] != NONE
    sizes[count] += count != state.fixed
    state.fixed = count


@routine
def _fix_a_degree(z: Record, stack: Array, top: int) -> int:
    """One vertex's share of concreteDegreeExceptTail, so that pruning comes between the vertices."""
    for v in range(z.vertices):
        if z.lo[v] < z.hi[v] < INFINITY:
            for degree in range(z.lo[v], z.hi[v] + 1):
                top = push(stack, top, z)
                stack[top - 1].lo[v], stack[top - 1].hi[v] = degree, degree
            return top
    return SETTLED


@routine
def _next_spoke(tables: Tables, known: Knowledge, level: int, z: Record, view: Record, literal: bool) -> int:
    """The open spoke with the fewest combinations that leave too much charge, or NONE."""
    state, charges = known.levels[level], tables.combined.charges
    best, fewest = NONE, len(charges) + 1
    for spoke in range(z.lo[CENTRE]):
        if state.chosen[spoke] == NONE:
            require_sure_rules(tables, known, level, z, view, spoke)
            if literal:
                return spoke
            candidates = known.candidates[level, spoke]
            count, rule = 0, first_member(candidates)
            while rule != NONE and state.received[spoke] - charges[rule] < state.excess and count < fewest:
                count, rule = count + 1, next_member(candidates, rule + 1)
            if count < fewest:
                best, fewest = spoke, count
    return best


@routine
def _fix_in_rule(
    tables: Tables,
    known: Knowledge,
    level: int,
    z: Record,
    spoke: int,
    scratch: Scratch,
    branches: Array,
    top: int,
) -> int:
    """Glue on the spoke each combined rule that would not be pruned at once for sending too little."""
    state, combined, candidates = known.levels[level], tables.combined, known.candidates[level, spoke]
    rule = first_member(candidates)
    while rule != NONE and state.received[spoke] - combined.charges[rule] < state.excess:
        end = glue(z, ROOT + 2 * spoke, combined.graphs[rule], scratch.stack, top, scratch.gluings[0])
        for child in range(top, end):
            branches[child].rule = rule
        top, rule = end, next_member(candidates, rule + 1)
    return top


@routine
def _refine_by_cover(covers: Covers, z: Record, scratch: Scratch, top: int) -> int:
    for spoke in range(z.lo[CENTRE]):
        outwards = ROOT + 2 * spoke + 1
        for i in range(len(covers.starts) - 1):
            start, end = covers.starts[i], covers.starts[i + 1]
            wanted = maps_into(covers.graphs[start], z, outwards, scratch.views[0])
            for case in range(start + 1, end):
                wanted = wanted and not maps_into(covers.graphs[case], z, outwards, scratch.views[0])
            if wanted:
                for case in range(start + 1, end):
                    top = glue(z, outwards, covers.graphs[case], scratch.stack, top, scratch.gluings[0])
                return top
    return SETTLED


@routine
def _refine_in_general(
    tables: Tables, undecided: Array, faces: Array, z: Record, scratch: Scratch, top: int
) -> int:
    """Split on the first thing that an undecided outgoing rule asks and `z` leaves open."""
    stack, work = scratch.stack, scratch.gluings[0]
    for spoke in range(z.lo[CENTRE]):
        outwards, rules = ROOT + 2 * spoke + 1, undecided[spoke, OUTWARDS]
        while True:
            number = first_member(rules[: len(rules) // 2])
            if number == NONE:
                break
            rule = tables.rules.graphs[number]
            obstacle, dart = first_obstacle(rule, z, outwards, scratch.views[0])
            if (obstacle != OPEN_FACE and obstacle <= 0) or glue(z, outwards, rule, stack, top, work) == top:
                remove(rules, number)
            elif obstacle == OPEN_FACE:
                for face in range(len(faces)):
                    top = glue(z, dart, faces[face], stack, top, work)
                return top
            else:
                top = push(stack, push(stack, top, z), z)
                stack[top - 2].hi[z.head[dart]], stack[top - 1].lo[z.head[dart]] = obstacle, obstacle + 1
                return top
    return SETTLED
