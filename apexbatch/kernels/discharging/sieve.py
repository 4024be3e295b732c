"""Comparing a whole list of rules with one dart at once, a bit for each rule.

The walks of all the rules form one tree. At each of its nodes a table turns what is seen there into the
set of rules that it does not rule out.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from apexbatch.kernels.discharging.graph import Array, Record, records, wide
from apexbatch.kernels.discharging.view import CODES, DIGON, LEAST, MOST, UNKNOWN, range_code
from apexbatch.kernels.discharging.walks import Path, paths_to_corners
from apexbatch.kernels.jit import routine
from apexbatch.model.darts import INFINITY, Range
from apexbatch.model.rule import Rule

NODE = np.dtype([("depth", np.uint16), ("move", np.uint16), ("after_subtree", np.uint32)])

# The first rows of a sieve test the ends of the dart, and the next is the root of the tree.
HEAD, TAIL, TREE = range(3)
NONE = -1


class Sieve(NamedTuple):
    """`nodes` is in preorder. ``keeps[node, code]`` and ``users[node]`` (who goes there) are sets."""

    nodes: Array
    keeps: Array
    users: Array


def as_sets(flags: Array) -> Array:
    """Pack the last axis of a Boolean array into 64-bit words."""
    padding = [(0, 0)] * (flags.ndim - 1) + [(0, -flags.shape[-1] % 64)]
    return np.ascontiguousarray(np.packbits(np.pad(flags, padding), axis=-1, bitorder="little")).view("<i8")


def build_sieve(rules: Sequence[Rule], *, also_sure: bool) -> Sieve:
    """A sieve whose sets keep every rule that may apply.

    With `also_sure`, each set has a second half of the same length, which keeps every rule that always does.
    """
    walks = [paths_to_corners(rule.graph, rule.dart) for rule in rules]
    paths = sorted({(), *(path[:n] for walk in walks for path, _ in walk for n in range(len(path) + 1))})
    row = {path: TREE + i for i, path in enumerate(paths)}

    wants: list[Range | None] = []  # None is a digon.
    asked = np.full((TREE + len(paths), len(rules)), NONE)
    users = np.zeros(asked.shape, bool)
    for number, (rule, walk) in enumerate(zip(rules, walks, strict=True)):
        z = rule.graph
        questions = {HEAD: z.range_of(z.head[rule.dart]), TAIL: z.range_of(z.tail(rule.dart))} | {
            row[path]: None if z.opens_digon(e) else z.range_of(z.tail(z.succ[e])) for path, e in walk
        }
        for node, want in questions.items():
            if want not in wants:
                wants.append(want)
            asked[node, number] = wants.index(want)
    for path in reversed(paths):
        users[row[path]] |= asked[row[path]] != NONE
        users[row[path[:-1]]] |= users[row[path]]

    halves = (False, True) if also_sure else (False,)
    answers = [np.array([*(_answers(want, sure) for want in wants), [True] * CODES]) for sure in halves]
    keeps = [as_sets(table[asked].transpose(0, 2, 1)) for table in answers]
    return Sieve(
        _nodes(paths),
        np.concatenate(keeps, axis=-1),
        np.concatenate([as_sets(users & (not sure)) for sure in halves], axis=-1),
    )


def _answers(want: Range | None, sure: bool) -> list[bool]:
    """For each code: could a face that shows it be (or, with `sure`, have to be) the one wanted?"""
    answers = [False] * CODES
    answers[UNKNOWN] = not sure
    if want is None:
        answers[DIGON] = True
        return answers
    for lo in range(LEAST, MOST + 1):
        for hi in range(lo, MOST + 1):
            if sure:
                fits = (lo >= want[0] or lo == MOST) and (hi <= want[1] or hi == LEAST)
            else:
                fits = (0 if lo == LEAST else lo) <= want[1] and (INFINITY if hi == MOST else hi) >= want[0]
            answers[range_code(lo, hi)] = fits
    return answers


def _nodes(paths: Sequence[Path]) -> Array:
    nodes = records(TREE + len(paths), NODE)
    nodes.depth[TREE:] = [len(path) for path in paths]
    nodes.move[TREE + 1 :] = [path[-1] for path in paths[1:]]
    nodes.after_subtree[TREE:] = [TREE + end for end in subtree_ends([len(path) for path in paths])]
    return nodes


def subtree_ends(depths: Sequence[int]) -> list[int]:
    """For each node of a forest in preorder, the position of the first later node that is not below it."""
    ends = [len(depths)] * len(depths)
    above: list[int] = []
    for i, depth in enumerate(depths):
        while above and depths[above[-1]] >= depth:
            ends[above.pop()] = i
        above.append(i)
    return ends


@routine
def sift(sieve: Sieve, z: Record, view: Record, dart: int, rules: Array) -> None:
    """Remove from the set `rules` those that what is seen from `dart` rules out."""
    nodes, keeps, users = sieve
    head, tail, face = view.vertex[z.head[dart]], view.vertex[z.head[dart ^ 1]], view.face[dart]
    for w in range(len(rules)):
        rules[w] &= keeps[HEAD, head, w] & keeps[TAIL, tail, w] & keeps[TREE, face, w]
    view.reached[0] = dart
    i = np.uint32(TREE + 1)
    while i < len(nodes):
        node = nodes[i]
        e = view.move[view.reached[np.uint16(node.depth - 1)], node.move]
        view.reached[node.depth] = e
        face = view.face[e]
        wanted = 0
        for w in range(len(rules)):
            rules[w] &= keeps[i, face, w]
            wanted |= rules[w] & users[i, w]
        i = np.uint32(i + 1) if wanted != 0 and face != UNKNOWN else node.after_subtree


@routine
def first_member(rules: Array) -> int:
    return next_member(rules, wide(0))


@routine
def next_member(rules: Array, start: int) -> int:
    """The least member of a set from `start` on, or NONE."""
    w, words = start >> 6, len(rules)
    if w >= words:
        return NONE
    bits = rules[w] & (-1 << (start & 63))
    while bits == 0:
        w += 1
        if w == words:
            return NONE
        bits = rules[w]
    return int(64 * w + trailing_zeros(bits))


@routine
def remove(rules: Array, number: int) -> None:
    rules[number >> 6] &= ~(1 << (number & 63))
