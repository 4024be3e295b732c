"""Short cycles that the dual of a minimal counterexample cannot hold (Section 7.1, Lemma 2.2)."""

from collections.abc import Iterator
from typing import Literal

from apexbatch.model.darts import NIL, Darts

Cycle = tuple[int, ...]
Side = Literal["left", "right"]


def has_separating_cycle(z: Darts) -> bool:
    """Algorithm B.4.4: some cycle of a planar `z` has too many vertices on both sides for its length."""
    for cycle in enum_cycles(z, 4):
        left, right = num_separated_vertices(z, cycle, label_darts(z, cycle))
        if len(cycle) <= 3 and left > 0 and right > 0:
            return True
        if len(cycle) == 4 and left > 2 and right > 2:
            return True
    return False


def enum_cycles(z: Darts, longest: int) -> Iterator[Cycle]:
    """Algorithm B.4.5: the cycles of at most `longest` darts, each once in each direction."""

    def extend(path: Cycle) -> Iterator[Cycle]:
        if len(path) > longest:
            return
        for turn in z.incidence[z.head[path[-1]]]:
            if turn == path[-1]:
                continue
            f = z.rev[turn]
            if f == path[0]:
                yield path
            # The paper's visitedD holds the darts before the path's first, and visitedV the path's heads.
            elif f > path[0] and all(z.head[f] != z.head[e] for e in path):
                yield from extend((*path, f))

    for e in z.darts:
        yield from extend((e,))


def label_darts(z: Darts, cycle: Cycle) -> dict[int, Side]:
    """Algorithm B.4.6: the side of the cycle on which each dart lies."""
    label: dict[int, Side] = {}
    for e in cycle:
        label[e], label[z.rev[e]] = "left", "right"

    def propagate(e: int, side: Side) -> None:
        label[e] = side
        for f in (z.succ[e], z.pred[e], z.rev[e]):
            if f != NIL and f not in label:
                propagate(f, side)

    for e, following in zip(cycle, cycle[1:] + cycle[:1], strict=True):
        back = z.rev[following]
        if z.succ[e] not in (NIL, back):
            propagate(z.succ[e], "left")
        if z.succ[back] not in (NIL, e):
            propagate(z.succ[back], "right")
    return label


def num_separated_vertices(z: Darts, cycle: Cycle, label: dict[int, Side]) -> tuple[int, int]:
    """Algorithm B.4.7: lower bounds on the vertices left and right of the cycle in any dart-injective image.

    The boundary vertices of one side might all have the same image, so together they count as one.
    """
    on_cycle = {z.head[e] for e in cycle}

    def count(side: Side) -> int:
        vertices = {z.head[e] for e in label if label[e] == side} - on_cycle
        boundary = sum(map(z.is_boundary, vertices))
        return len(vertices) - boundary + min(boundary, 1)

    return count("left"), count("right")
