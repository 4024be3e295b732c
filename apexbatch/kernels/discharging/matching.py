"""Laying a rule or a pattern on a dart (Algorithm A.2.1), and saying what stands in its way."""

from apexbatch.kernels.discharging.graph import NIL, ROOT, Record, wide
from apexbatch.kernels.jit import routine

# Any positive answer `k` means: split the degree at the head of the dart into at most `k`, and more.
HOLDS, CLASH, OPEN_FACE = 0, -1, -2


@routine
def first_obstacle(pattern: Record, z: Record, dart: int, view: Record) -> tuple[int, int]:
    """What first keeps `pattern` from mapping into `z` with its root on `dart`, and at which dart of `z`.

    The pattern is in reach order, so each dart has its image before its turn comes.
    """
    image = view.image
    image[ROOT], image[ROOT + 1] = dart, dart ^ 1
    mapped = ROOT + 2
    for e in range(ROOT, pattern.darts):
        f = wide(image[e])
        u, v = pattern.head[e], z.head[f]
        if z.lo[v] < pattern.lo[u]:
            return pattern.lo[u] - 1 if z.hi[v] >= pattern.lo[u] else CLASH, f
        if z.hi[v] > pattern.hi[u]:
            return wide(pattern.hi[u]) if z.lo[v] <= pattern.hi[u] else CLASH, f
        for side in range(2):
            here = pattern.pred[e] if side else pattern.succ[e]
            there = z.pred[f] if side else z.succ[f]
            if here == NIL:
                continue
            if there == NIL:
                return OPEN_FACE, f ^ side
            if here == mapped:
                image[here], image[here + 1] = there, there ^ 1
                mapped += 2
            elif image[here] != there:
                return CLASH, f
    return HOLDS, dart


@routine
def maps_into(pattern: Record, z: Record, dart: int, view: Record) -> bool:
    return first_obstacle(pattern, z, dart, view)[0] == HOLDS
