"""Free homomorphic images of a structure and a rule glued on one dart (Algorithm B.2.13).

The lower of two merged darts survives and order is kept, so the marked darts never change their numbers.
"""

import numpy as np

from apexbatch.errors import CapacityError
from apexbatch.kernels.discharging.graph import (
    MAX_DARTS,
    MAX_VERTICES,
    NIL,
    ROOT,
    Array,
    Record,
    opens_digon,
    push,
    wide,
)
from apexbatch.kernels.jit import routine

GLUING = np.dtype(
    [
        ("dart_class", np.uint16, MAX_DARTS),
        ("vertex_class", np.uint16, MAX_VERTICES),
        # A merge of two edges queues at most four pairs, and there are fewer merges than edges.
        ("requests", np.uint16, (2 * MAX_DARTS + 1, 2)),
        ("degree", np.uint16, MAX_VERTICES),
        ("first", np.uint16, MAX_VERTICES),
        ("last", np.uint16, MAX_VERTICES),
    ]
)


@routine
def glue(z: Record, dart: int, rule: Record, stack: Array, top: int, work: Record) -> int:
    """Push every image of `z` with `rule` on `dart`, and return the new top. `z` must not lie above `top`."""
    end = push(stack, top, z)
    _append(stack[top], rule)
    if not _identify(stack[top], dart, z.darts, work):
        return top
    # Those below `top` are finished, and those from there to `end` may still have a degree to resolve.
    while top < end:
        image = stack[top]
        _survey(image, work)
        v = _unresolved_vertex(image, work)
        if v == image.vertices:
            alive = not _two_digons_at_a_vertex(image, work)
            top += alive
        elif work.degree[v] < image.lo[v]:
            alive = False
        elif image.lo[v] < image.hi[v]:
            end = push(stack, end, image)
            stack[end - 1].lo[v] += 1
            image.hi[v] = image.lo[v]
            alive = True
        elif work.degree[v] > image.lo[v]:
            alive = _wind(image, v, work)
        else:
            first, last = work.first[v], work.last[v]
            end = push(stack, end, image)
            if not _close_with_digon(stack[end - 1], first, last):
                end -= 1
            alive = _close_with_triangle(image, first, last)
        if not alive:
            end -= 1
            if top < end:
                stack[top] = stack[end]
    return top


@routine
def _append(z: Record, other: Record) -> None:
    """Disjoint union."""
    shift = z.darts - ROOT
    if shift + other.darts > MAX_DARTS or z.vertices + other.vertices > MAX_VERTICES:
        raise CapacityError("a glued structure has too many darts or vertices")
    for e in range(ROOT, other.darts):
        z.succ[shift + e] = NIL if other.succ[e] == NIL else shift + other.succ[e]
        z.pred[shift + e] = NIL if other.pred[e] == NIL else shift + other.pred[e]
        z.head[shift + e] = z.vertices + other.head[e]
    for v in range(other.vertices):
        z.lo[z.vertices + v] = other.lo[v]
        z.hi[z.vertices + v] = other.hi[v]
    z.darts = shift + other.darts
    z.vertices += other.vertices


@routine
def _find(classes: Array, x: int) -> int:
    while classes[x] != x:
        x = classes[x]
    return x


@routine
def _identify(z: Record, e: int, f: int, work: Record) -> bool:
    """Merge two darts and all that must follow. False if a range empties or a loop appears."""
    for x in range(z.darts):
        work.dart_class[x] = x
    for x in range(z.vertices):
        work.vertex_class[x] = x
    work.requests[0, 0], work.requests[0, 1] = e, f
    done, queued = 0, wide(1)
    while done < queued:
        a, b = _find(work.dart_class, work.requests[done, 0]), _find(work.dart_class, work.requests[done, 1])
        done += 1
        if a == b:
            continue
        if a == b ^ 1:
            return False
        for side in range(2):
            kept, gone = min(a, b) ^ side, max(a, b) ^ side
            work.dart_class[gone] = kept
            if not _merge_vertices(z, z.head[kept], z.head[gone], work):
                return False
            queued = _merge_pointers(z.succ, kept, gone, work, queued)
            queued = _merge_pointers(z.pred, kept, gone, work, queued)
    _compact(z, work)
    return not _has_loop(z)


@routine
def _merge_vertices(z: Record, u: int, v: int, work: Record) -> bool:
    u, v = _find(work.vertex_class, u), _find(work.vertex_class, v)
    kept = min(u, v)
    work.vertex_class[max(u, v)] = kept
    z.lo[kept], z.hi[kept] = max(z.lo[u], z.lo[v]), min(z.hi[u], z.hi[v])
    return bool(z.lo[kept] <= z.hi[kept])


@routine
def _merge_pointers(pointer: Array, kept: int, gone: int, work: Record, queued: int) -> int:
    if pointer[kept] == NIL:
        pointer[kept] = pointer[gone]
    elif pointer[gone] != NIL:
        work.requests[queued, 0], work.requests[queued, 1] = pointer[kept], pointer[gone]
        queued += 1
    return queued


@routine
def _compact(z: Record, work: Record) -> None:
    """Keep one dart and one vertex of each class. Each points to a lower one, so one pass renumbers all."""
    vertices = 0
    for v in range(z.vertices):
        if work.vertex_class[v] == v:
            work.vertex_class[v] = vertices
            z.lo[vertices], z.hi[vertices] = z.lo[v], z.hi[v]
            vertices += 1
        else:
            work.vertex_class[v] = work.vertex_class[work.vertex_class[v]]
    darts = ROOT
    for e in range(ROOT, z.darts):
        if work.dart_class[e] == e:
            work.dart_class[e] = darts
            z.succ[darts], z.pred[darts], z.head[darts] = z.succ[e], z.pred[e], work.vertex_class[z.head[e]]
            darts += 1
        else:
            work.dart_class[e] = work.dart_class[work.dart_class[e]]
    for e in range(ROOT, darts):
        z.succ[e], z.pred[e] = work.dart_class[z.succ[e]], work.dart_class[z.pred[e]]
    z.darts, z.vertices = darts, vertices


@routine
def _has_loop(z: Record) -> bool:
    found = False
    for e in range(ROOT, z.darts, 2):
        found |= z.head[e] == z.head[e + 1]
    return found


@routine
def _survey(z: Record, work: Record) -> None:
    """Count the darts of each vertex, and find the ends of its list, which are nil if it is closed."""
    for v in range(z.vertices):
        work.degree[v], work.first[v], work.last[v] = 0, NIL, NIL
    for e in range(ROOT, z.darts):
        v = z.head[e]
        work.degree[v] += 1
        work.first[v] |= e * (z.pred[e] == NIL)
        work.last[v] |= e * (z.succ[e] == NIL)


@routine
def _unresolved_vertex(z: Record, work: Record) -> int:
    """The vertex that the first step of Algorithm A.4.4 to apply would take, or `z.vertices`."""
    fixed = ranged = z.vertices
    for v in range(z.vertices - 1, -1, -1):
        closed = work.first[v] == NIL
        if work.degree[v] < z.lo[v]:
            if closed:
                return v
        elif z.lo[v] < z.hi[v]:
            ranged = v
        elif work.degree[v] > z.lo[v] or not closed:
            fixed = v
    return int(fixed if fixed < z.vertices else ranged)


@routine
def _wind(z: Record, v: int, work: Record) -> bool:
    """Identify a dart of `v` with the one a full turn further on."""
    e = wide(work.first[v])
    if e == NIL:
        e = wide(ROOT)
        while z.head[e] != v:
            e += 1
    f = e
    for _ in range(z.lo[v]):
        f = wide(z.succ[f])
    return _identify(z, e, f, work)


@routine
def _link(z: Record, e: int, f: int) -> None:
    z.succ[e], z.pred[f] = f, e


@routine
def _close_with_triangle(z: Record, first: int, last: int) -> bool:
    if z.head[first ^ 1] == z.head[last ^ 1]:
        return False
    if z.darts + 2 > MAX_DARTS:
        raise CapacityError("a glued structure has too many darts")
    f, g = z.darts, z.darts + 1
    z.darts += 2
    z.head[f], z.head[g] = z.head[first ^ 1], z.head[last ^ 1]
    z.succ[f], z.pred[g] = NIL, NIL
    _link(z, last, first)
    _link(z, first ^ 1, f)
    _link(z, g, last ^ 1)
    return True


@routine
def _close_with_digon(z: Record, first: int, last: int) -> bool:
    kept, gone = min(z.head[first ^ 1], z.head[last ^ 1]), max(z.head[first ^ 1], z.head[last ^ 1])
    z.lo[kept], z.hi[kept] = max(z.lo[kept], z.lo[gone]), min(z.hi[kept], z.hi[gone])
    if z.lo[kept] > z.hi[kept]:
        return False
    _link(z, last, first)
    _link(z, first ^ 1, last ^ 1)
    if kept != gone:
        z.vertices -= 1
        for e in range(ROOT, z.darts):
            z.head[e] = kept if z.head[e] == gone else z.head[e] - (z.head[e] > gone)
        for v in range(gone, z.vertices):
            z.lo[v], z.hi[v] = z.lo[v + 1], z.hi[v + 1]
    return not _has_loop(z)


@routine
def _two_digons_at_a_vertex(z: Record, work: Record) -> bool:
    """Algorithm B.2.11 would merge them, and so close a resolved vertex with too few darts."""
    for v in range(z.vertices):
        work.degree[v] = 0
    for e in range(ROOT, z.darts):
        if opens_digon(z, e):
            if work.degree[z.head[e]]:
                return True
            work.degree[z.head[e]] = 1
    return False
