"""A structure laid out for walking from face to face.

Standing on a dart, one sees the face between it and its successor. What is seen is a small code:
unknown, a digon, or a triangle together with the range of its third vertex.
"""

import numpy as np

from apexbatch.kernels.discharging.graph import MAX_DARTS, MAX_VERTICES, NIL, ROOT, Record
from apexbatch.kernels.jit import routine

# The moves. The first three cross the three sides of a triangle.
TURN, CROSS, REVERSE, TURN_BACK = range(4)

UNKNOWN, DIGON, TRIANGLE = range(3)
# Codes tell degrees apart from LEAST to MOST. Each end stands for all degrees beyond it as well.
LEAST, MOST = 4, 11
CODES = TRIANGLE + (MOST - LEAST + 1) * (MOST - LEAST + 2) // 2

VIEW = np.dtype(
    [
        ("move", np.uint16, (MAX_DARTS, 4)),
        ("face", np.uint8, MAX_DARTS),
        ("vertex", np.uint8, MAX_VERTICES),
        ("reached", np.uint16, MAX_DARTS + 1),
        ("image", np.uint16, MAX_DARTS),
    ]
)


def range_code(lo: int, hi: int) -> int:
    low, high = min(max(lo, LEAST), MOST) - LEAST, min(max(hi, LEAST), MOST) - LEAST
    return TRIANGLE + high * (high + 1) // 2 + low


_range_code = routine(range_code)


@routine
def look(z: Record, view: Record) -> None:
    """Fill `view` from `z`. Its rows for nil stay zero: nil moves to nil and sees nothing."""
    for v in range(z.vertices):
        view.vertex[v] = _range_code(z.lo[v], z.hi[v])
    for e in range(ROOT, z.darts):
        turned = z.succ[e]
        crossed = z.succ[turned ^ 1]
        view.move[e, TURN], view.move[e, CROSS] = turned, crossed
        view.move[e, REVERSE], view.move[e, TURN_BACK] = e ^ 1, z.pred[e]
        face = DIGON if crossed == e ^ 1 else view.vertex[z.head[turned ^ 1]]
        view.face[e] = UNKNOWN if turned == NIL else face
