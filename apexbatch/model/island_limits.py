"""The largest islands whose reducibility the project decides."""

from decimal import Decimal

from apexbatch.errors import InputError
from apexbatch.model.island import Island

MAX_RING = 17
MAX_REFERENCE_RING = 15
MAX_RINGS = 5
MAX_VERTICES = 80


def check_size(island: Island, *, for_reference: bool = False) -> None:
    """Refuse an island that is past the limits, before anything is allocated for it."""
    if island.ring_size > MAX_RING:
        # At the limit the tables take about 1/8 GB. Each further edge triples the colourings.
        growth = Decimal(3) ** (island.ring_size - MAX_RING)
        raise InputError(
            f"the island has {island.ring_size} ring edges and the limit is {MAX_RING}; it would need about "
            f"{growth / 8:.2g} GB for its tables and at least {growth:.2g} times as long as one at the limit"
        )
    if for_reference and island.ring_size > MAX_REFERENCE_RING:
        raise InputError(
            f"the island has {island.ring_size} ring edges and the reference's limit is "
            f"{MAX_REFERENCE_RING}; it would need about {3**island.ring_size * 200 // 10**9} GB or more"
        )
    if len(island.rings) > MAX_RINGS:
        raise InputError(f"the island has {len(island.rings)} rings and the limit is {MAX_RINGS}")
    if not 0 < len(island.rows) <= MAX_VERTICES:
        raise InputError(f"the island has {len(island.rows)} vertices; it must have 1 to {MAX_VERTICES}")
