"""The charge c(v) that a vertex of degree 7 to 11 may keep for the digons near it (Section 6).

This one table serves the cartwheel search, which spends the allowance, and Theorem 6.7, which pays for it.
"""

from dataclasses import dataclass

from apexbatch.model.darts import INFINITY, MIN_DEGREE, Range

ANY: Range = (MIN_DEGREE, INFINITY)


@dataclass(frozen=True)
class Allowance:
    """A digon with ends at these distances from v, and with degrees in these ranges, adds `charge`."""

    distances: tuple[int, int]
    degrees: tuple[Range, Range]
    charge: int

    def fits(self, distances: tuple[int, int], degrees: tuple[Range, Range]) -> bool:
        return distances == self.distances and all(
            lo <= inner_lo and inner_hi <= hi
            for (lo, hi), (inner_lo, inner_hi) in zip(self.degrees, degrees, strict=True)
        )


Table = tuple[Allowance, ...]

ALLOWANCES: Table = (
    Allowance((0, 1), ((7, 10), ANY), 4),
    Allowance((1, 1), ((5, 5), (5, 5)), 5),
    Allowance((1, 1), ((5, 5), (6, 6)), 3),
    Allowance((1, 1), (ANY, ANY), 2),
    Allowance((1, 2), ((5, 5), (5, 5)), 4),
    Allowance((1, 2), ((5, 5), (6, 7)), 2),
    Allowance((1, 2), ((6, 7), (5, 5)), 2),
)


def allowance(table: Table, distances: tuple[int, int], degrees: tuple[Range, Range]) -> int:
    """What one digon adds: the most of any row that fits it, either way round.

    Taking the most makes the value grow as the ranges narrow, so it bounds c(v) from below.

    >>> allowance(ALLOWANCES, (1, 1), ((6, 6), (5, 5)))
    3
    """
    both_ways = ((distances, degrees), (distances[::-1], degrees[::-1]))
    return max((row.charge for row in table for way in both_ways if row.fits(*way)), default=0)
