"""Dart representations as fixed-size records.

Darts come in pairs, so that ``e ^ 1`` is the reverse of `e`. The pair 0, 1 is no edge: it stands for nil,
and all its pointers are nil, so a walk may run off the boundary without a test at each step.
The marked darts come next: a rule's dart is ROOT, and spoke `i` of a cartwheel is ``ROOT + 2 * i``.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from apexbatch.errors import CapacityError
from apexbatch.kernels.jit import routine
from apexbatch.model.darts import NIL as MODEL_NIL
from apexbatch.model.darts import Darts

Array: TypeAlias = Any
"""A NumPy array. Those with named fields are record arrays, whose elements are views."""

Record: TypeAlias = Any

wide: Callable[[Any], Any] = np.int64
"""Numba compiles a routine anew for each integer type, and each literal, that it is called with."""

NIL = 0
ROOT = 2
MAX_DARTS = 512
MAX_VERTICES = 128

GRAPH = np.dtype(
    [
        ("succ", np.uint16, MAX_DARTS),
        ("pred", np.uint16, MAX_DARTS),
        ("head", np.uint8, MAX_DARTS),
        ("lo", np.int8, MAX_VERTICES),
        ("hi", np.int8, MAX_VERTICES),
        ("darts", np.int64),
        ("vertices", np.int64),
    ]
)


def records(shape: int | tuple[int, ...], dtype: np.dtype[Any]) -> Array:
    return np.zeros(shape, dtype).view(np.recarray)


def pack(graphs: Sequence[tuple[Darts, Sequence[int]]]) -> Array:
    """One record for each structure with its marked darts. Darts are in reach order."""
    packed = np.zeros(len(graphs), GRAPH)
    succ, pred, head, lo, hi = (packed[field] for field in ("succ", "pred", "head", "lo", "hi"))
    shift = [*range(ROOT, MAX_DARTS), NIL]  # The model's nil is -1.
    for i, (graph, roots) in enumerate(graphs):
        z = graph.renumbered(*roots)
        darts, vertices = ROOT + len(z.head), len(z.lo)
        if darts > MAX_DARTS or vertices > MAX_VERTICES:
            raise CapacityError(
                f"a structure has more than {MAX_DARTS - ROOT} darts or {MAX_VERTICES} vertices"
            )
        succ[i, ROOT:darts] = [shift[e] for e in z.succ]
        pred[i, ROOT:darts] = [shift[e] for e in z.pred]
        head[i, ROOT:darts] = z.head
        lo[i, :vertices], hi[i, :vertices] = z.lo, z.hi
    packed["darts"] = [ROOT + len(graph.head) for graph, _ in graphs]
    packed["vertices"] = [len(graph.lo) for graph, _ in graphs]
    return packed.view(np.recarray)


def unpack(packed: Array) -> list[Darts]:
    """The structures in an array of records. Marked dart `i` is dart ``2 * i``."""
    shift = [MODEL_NIL] * ROOT + [*range(MAX_DARTS)]
    return [
        Darts(
            tuple(head[ROOT:darts].tolist()),
            tuple([e ^ 1 for e in range(darts - ROOT)]),
            tuple([shift[e] for e in succ[ROOT:darts].tolist()]),
            tuple([shift[e] for e in pred[ROOT:darts].tolist()]),
            tuple(lo[:vertices].tolist()),
            tuple(hi[:vertices].tolist()),
        )
        for succ, pred, head, lo, hi, darts, vertices in packed.tolist()
    ]


@routine
def push(stack: Array, top: int, z: Record) -> int:
    """Copy `z` on to the stack, and return the new top."""
    if top >= len(stack):
        raise CapacityError("the stack of cases is full")
    stack[top] = z
    return top + 1


@routine
def opens_digon(z: Record, e: int) -> bool:
    return bool(z.succ[z.succ[e] ^ 1] == e ^ 1)
