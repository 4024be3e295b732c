"""Looking for all the patterns at once (Algorithms A.6.6 to A.6.8).

Each pattern is a list of probes: move from a dart reached before, and see a certain degree. Patterns with
the same first probes share a branch of one tree. The tree only proposes; `maps_into` has the last word.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from apexbatch.errors import CapacityError
from apexbatch.kernels.discharging.graph import GRAPH, MAX_DARTS, ROOT, Array, Record, pack, records
from apexbatch.kernels.discharging.matching import maps_into
from apexbatch.kernels.discharging.sieve import NONE, subtree_ends
from apexbatch.kernels.discharging.view import CODES, DIGON, range_code
from apexbatch.kernels.discharging.walks import Path, closes_face, paths_to_corners
from apexbatch.kernels.jit import routine
from apexbatch.model.configuration import OFF_CENTRE_CAP, Pattern

CENTRE = 0
"""The head of ROOT."""

PROBE = np.dtype(
    [
        ("accepts", np.int64),
        ("after_subtree", np.uint32),
        ("pattern", np.int32),
        ("depth", np.uint16),
        ("source", np.uint16),
        ("move", np.uint16),
    ],
    align=True,
)

Probe = tuple[int, int, int]
"""The depth of the dart to start from, a move, and the set of codes accepted where it leads."""

_ANYTHING = (1 << CODES) - 1
_STAY = 4


class PatternTree(NamedTuple):
    """`probes` is a forest in preorder; ``trees[head code, tail code]`` is the span for one kind of dart."""

    probes: Array
    trees: Array
    patterns: Array


class Compiled(NamedTuple):
    """One pattern, ready to be put in a tree."""

    ends: tuple[int, int]
    probes: tuple[Probe, ...]
    record: bytes


def compile_patterns(patterns: Sequence[Pattern]) -> list[Compiled]:
    packed = pack([(pattern.graph, [pattern.dart]) for pattern in patterns]).view(np.ndarray)
    return [Compiled(*_probes(pattern), packed[i].tobytes()) for i, pattern in enumerate(patterns)]


def _probes(pattern: Pattern) -> tuple[tuple[int, int], tuple[Probe, ...]]:
    z, root = pattern.graph, pattern.dart
    code = [range_code(lo, hi) for lo, hi in zip(z.lo, z.hi, strict=True)]
    known = {z.head[root], z.tail(root)} | {v for v in z.vertices if z.lo[v] < z.hi[v]}
    depth: dict[Path, int] = {(): 0}
    probes: list[Probe] = []
    for path, e in paths_to_corners(z, root):
        apex = z.tail(z.succ[e])
        if z.opens_digon(e):
            accepts = 1 << DIGON
        elif apex not in known:
            accepts = 1 << code[apex] | (not closes_face(z, e)) << DIGON
            known.add(apex)
        else:
            continue
        if not path:
            probes.append((0, _STAY, accepts))
        for n in range(1, len(path) + 1):
            if path[:n] not in depth or n == len(path):
                probes.append((depth[path[: n - 1]], path[n - 1], accepts if n == len(path) else _ANYTHING))
                depth[path[:n]] = len(probes)
    return (code[z.head[root]], code[z.tail(root)]), tuple(probes)


def build_tree(compiled: Sequence[Compiled]) -> PatternTree:
    """Each pattern ends in a leaf of its own, which accepts anything and carries its number."""
    rows: list[tuple[int, int, int, int, int]] = []
    trees = np.zeros((CODES, CODES, 2), np.uint32)
    previous = None
    for number in sorted(range(len(compiled)), key=lambda i: compiled[i][:2]):
        ends, probes, _ = compiled[number]
        shared = 0
        if previous is not None and previous.ends == ends:
            while shared < len(previous.probes) and previous.probes[shared] == probes[shared]:
                shared += 1
        else:
            trees[ends][0] = len(rows)
        rows += [(depth + 1, *probes[depth], NONE) for depth in range(shared, len(probes))]
        rows.append((len(probes) + 1, 0, _STAY, _ANYTHING, number))
        trees[ends][1] = len(rows)
        previous = compiled[number]

    if any(row[0] > MAX_DARTS for row in rows):
        raise CapacityError("a configuration is too large")
    tree = records(len(rows), PROBE)
    tree.depth, tree.source, tree.move, tree.accepts, tree.pattern = np.array(rows, np.int64).reshape(-1, 5).T
    tree.after_subtree = subtree_ends([row[0] for row in rows])
    packed = np.frombuffer(bytearray().join(pattern.record for pattern in compiled), GRAPH)
    return PatternTree(tree, trees, packed.view(np.recarray))


@routine
def find_patterns(tree: PatternTree, z: Record, view: Record, found: Array) -> int:
    """Write into `found` the patterns that map into `z`, once for each place, until it is full."""
    probes, trees, patterns = tree
    count = 0
    for dart in range(ROOT, z.darts):
        v = z.head[dart]
        if z.lo[v] > OFF_CENTRE_CAP and v != CENTRE:
            continue
        head, tail = view.vertex[v], view.vertex[z.head[dart ^ 1]]
        i, end = trees[head, tail, 0], trees[head, tail, 1]
        view.reached[0] = dart
        while i < end:
            probe = probes[i]
            e = view.reached[probe.source]
            if probe.move != _STAY:
                e = view.move[e, probe.move]
            view.reached[probe.depth] = e
            if probe.pattern != NONE and maps_into(patterns[probe.pattern], z, dart, view):
                found[count] = probe.pattern
                count += 1
                if count == len(found):
                    return count
            i = np.uint32(i + 1) if probe.accepts >> view.face[e] & 1 else probe.after_subtree
    return count
