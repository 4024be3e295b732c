"""The wheels that survive pruning (Algorithm B.3.14), one neighbour at a time.

A neighbour not yet assigned has the range 5+. Pruning such a wheel prunes all that refine it.
"""

from apexbatch.errors import CapacityError
from apexbatch.kernels.discharging.blocking import CENTRE
from apexbatch.kernels.discharging.bounds import (
    Knowledge,
    Scratch,
    Tables,
    inherit,
    survives,
    survives_gluing,
)
from apexbatch.kernels.discharging.graph import Array, wide
from apexbatch.kernels.jit import kernel, routine
from apexbatch.model.cartwheel import NEIGHBOUR_RANGES
from apexbatch.model.darts import INFINITY, MIN_DEGREE

_LAST = NEIGHBOUR_RANGES[-1][0]


@kernel
def surviving_wheels(
    tables: Tables, known: Knowledge, scratch: Scratch, degrees: Array, given: int, out: Array
) -> int:
    """Write into `out` the survivors among the wheels shaped like the first on the stack.

    The first `given` of `degrees` are fixed. Neighbour `i` is vertex ``i + 1``.
    """
    z = scratch.stack[0]
    neighbours = len(degrees)
    up_to_rotation = neighbours == z.lo[CENTRE]
    count = i = 0
    if given == 0:
        degrees[0] = MIN_DEGREE
    while True:
        z.lo[i + 1], z.hi[i + 1] = degrees[i], INFINITY if degrees[i] == _LAST else degrees[i]
        whole = i + 1 == neighbours
        if not (up_to_rotation and _has_lesser_rotation(degrees, i + 1)):
            inherit(known, i + 1, z.lo[CENTRE])
            if survives(tables, known, i + 1, z, scratch):
                if not whole:
                    i += 1
                    if i >= given:
                        degrees[i] = MIN_DEGREE
                    continue
                if survives_gluing(tables, known, i + 1, z, scratch, wide(1)):
                    if count == len(out):
                        raise CapacityError("too many wheels survive")
                    for j in range(neighbours):
                        out[count, j] = degrees[j]
                    count += 1
        while i >= given and degrees[i] == _LAST:
            z.lo[i + 1], z.hi[i + 1] = MIN_DEGREE, INFINITY
            i -= 1
        if i < given:
            return count
        degrees[i] += 1


@routine
def _has_lesser_rotation(degrees: Array, assigned: int) -> bool:
    """Whether the first `assigned` degrees already show that some rotation is less."""
    n = len(degrees)
    for start in range(1, assigned):
        length = n if assigned == n else assigned - start
        j = 0
        while j < length and degrees[(start + j) % n] == degrees[j]:
            j += 1
        if j < length and degrees[(start + j) % n] < degrees[j]:
            return True
    return False
