"""Closing the incidence list of a boundary vertex that has all its darts (Algorithms B.2.1 to B.2.6).

Darts keep their numbers in every function here.
"""

from dataclasses import replace

from apexbatch.model.darts import NIL, Darts
from apexbatch.reference.identification import has_loop


def embedding_completions(z: Darts, v: int) -> list[Darts]:
    """Algorithm B.2.1, boundaryCompletions for pseudo-embeddings: the new face may have any length."""
    return [_linked(z, z.incidence[v][-1], z.incidence[v][0])]


def triangulation_completions(z: Darts, v: int) -> list[Darts]:
    """Algorithm B.2.2, boundaryCompletions for triangulations: the new face is a triangle or a digon."""
    return [closed for closed in (add_boundary_darts(z, v), identify_neighbors(z, v)) if closed is not None]


def add_boundary_darts(z: Darts, v: int) -> Darts | None:
    """Algorithm B.2.3: close `v` with a triangle, unless its third side would be a loop."""
    first, last = z.incidence[v][0], z.incidence[v][-1]
    if z.tail(first) == z.tail(last):
        return None
    return add_boundary_darts_directly(_linked(z, last, first), first, last)


def add_boundary_darts_directly(z: Darts, first: int, last: int) -> Darts:
    """Algorithm B.2.4: add an edge between the tails of `first` and `last`."""
    f, g = len(z.head), len(z.head) + 1
    longer = replace(
        z,
        head=(*z.head, z.tail(first), z.tail(last)),
        rev=(*z.rev, g, f),
        succ=(*z.succ, NIL, NIL),
        pred=(*z.pred, NIL, NIL),
    )
    return _linked(_linked(longer, z.rev[first], f), g, z.rev[last])


def identify_neighbors(z: Darts, v: int) -> Darts | None:
    """Algorithm B.2.5: close `v` with a digon, which makes its first and last neighbours one vertex."""
    first, last = z.incidence[v][0], z.incidence[v][-1]
    u, w = z.tail(last), z.tail(first)
    if max(z.lo[u], z.lo[w]) > min(z.hi[u], z.hi[w]):
        return None
    closed = link_incidence_list_ends(_linked(z, last, first), z.rev[last], z.rev[first])
    return None if has_loop(closed) else closed


def link_incidence_list_ends(z: Darts, u_first: int, w_last: int) -> Darts:
    """Algorithm B.2.6: continue the darts of w with those of u, and merge u into w.

    Vertices numbered above u move down by one.
    """
    u, w = z.head[u_first], z.head[w_last]
    z = _linked(z, w_last, u_first)
    if u == w:
        return z
    z = z.with_range(w, max(z.lo[u], z.lo[w]), min(z.hi[u], z.hi[w]))
    merged = (w if v == u else v for v in z.head)
    return replace(
        z,
        head=tuple(v - 1 if v > u else v for v in merged),
        lo=z.lo[:u] + z.lo[u + 1 :],
        hi=z.hi[:u] + z.hi[u + 1 :],
    )


def _linked(z: Darts, e: int, f: int) -> Darts:
    """Make `f` the successor of `e`."""
    return replace(z, succ=(*z.succ[:e], f, *z.succ[e + 1 :]), pred=(*z.pred[:f], e, *z.pred[f + 1 :]))
