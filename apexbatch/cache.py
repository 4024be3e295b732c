"""Where compiled kernels and other recomputable files are kept."""

import os
from pathlib import Path


def cache_folder() -> Path:
    """``$APEXBATCH_CACHE``, or ``apexbatch`` in the user's cache folder. It is always safe to delete."""
    if chosen := os.environ.get("APEXBATCH_CACHE"):
        return Path(chosen).expanduser().absolute()
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "apexbatch"
