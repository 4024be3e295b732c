"""Semi-reducibility of multi-boundary islands (Section 3). Start reading at `verdicts`."""

from apexbatch.kernels.reducibility.verdicts import (
    EXTENDABLE,
    RESIDUAL,
    Rounds,
    analyse,
    certify,
    removal_rounds,
)
from apexbatch.model.island import Island

__all__ = ["EXTENDABLE", "RESIDUAL", "Rounds", "analyse", "certify", "removal_rounds", "warm_up"]


def warm_up() -> None:
    """Compile every kernel of the family, or load it from the cache."""
    certify(Island(rings=(2,), dummies=0, rows=((0, 2, 3), (1, 3, 2))))
