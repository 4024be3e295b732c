"""How the kernels hold an outer extension and its images.

Every vertex of an outer extension is a leaf, or is inner with a fixed degree. So only the darts into inner
vertices are stored, each vertex's side by side in clockwise order. Their `shape` never changes. An image
is just a `link` for each dart: its reverse, or OPEN if it comes from a leaf, or GONE if its head has been
merged into a vertex of lower number. A vertex goes by the number of its first dart.
"""

from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from apexbatch.errors import CapacityError, InputError
from apexbatch.model.configuration import Configuration
from apexbatch.model.darts import MIN_DEGREE

Shorts = NDArray[np.uint16]
"""Unsigned, which spares every index the test for a negative value."""
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

HEAD, DEGREE, SUCC, PRED = range(4)
OPEN, GONE = 0xFFFE, 0xFFFF

NUMBER_BITS = 10
MAX_DARTS = (1 << NUMBER_BITS) - 1

FAILED = -1
"""No such image exists."""
FULL = -2
"""An array that the caller can enlarge has no room left."""


def lay_out(configuration: Configuration) -> tuple[Shorts, Shorts]:
    """The `shape` and `link` of a configuration's outer extension."""
    doubled = {*configuration.digons, *((b, a) for a, b in configuration.digons)}
    rows = [
        [u for u in row for _ in range(1 + ((v, u) in doubled))] if doubled else list(row)
        for v, row in enumerate(configuration.rows, configuration.ring_size)
    ]
    *firsts, size = accumulate(map(len, rows), initial=0)
    if size > MAX_DARTS:
        raise CapacityError(f"{configuration.name}: its degrees sum to {size}; the limit is {MAX_DARTS}")
    if min(map(len, rows), default=0) < MIN_DEGREE:
        raise InputError(f"a vertex has degree below {MIN_DEGREE}", configuration.name)

    shape: list[int] = []
    link = []
    for v, (first, row) in enumerate(zip(firsts, rows, strict=True), configuration.ring_size):
        degree = len(row)
        for i, u in enumerate(row):
            shape += (first, degree, first + (i + 1) % degree, first + (i - 1) % degree)
            other = u - configuration.ring_size
            if other < 0:
                link.append(OPEN)
            elif other < len(rows) and v in rows[other]:
                # The two edges of a digon come in opposite orders at its two ends.
                link.append(firsts[other] + rows[other].index(v) + (row[i + 1 : i + 2] == [u]))
            else:
                raise InputError(f"vertex {u + 1} does not list {v + 1}", configuration.name)
    return np.array(shape, np.uint16).reshape(size, 4), np.array(link, np.uint16)
