"""The two decorators that compile kernels, and a disk cache that cannot go stale.

Numba's own cache looks only at the file of the cached function, so it misses a change to a callee or a
constant in another file (numba#6061). Here the cache folder is named by a digest of every source that a
kernel can see. Numba also crashes on cached recursive functions, so kernels keep explicit stacks.

Compiled code runs without Numba's runtime: it cannot allocate, and so it counts no references.
Its Python caller allocates every array.
"""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from apexbatch.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent.parent
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def compiled_folder(family: Path) -> Path:
    """The cache folder for the kernels whose sources are in the folder `family`."""
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for folder in (family, _PACKAGE / "kernels", _PACKAGE / "model"):
        for source in sorted(folder.glob("*.py")):
            digest.update(source.name.encode() + hashlib.sha256(source.read_bytes()).digest())
    return cache_folder() / "kernels" / f"{family.name}-{digest.hexdigest()[:32]}"


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk with everything that it calls."""
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(compiled_folder(Path(inspect.getfile(function)).parent))
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = usual


def routine(function: Function) -> Function:
    """Compile a function that only other compiled code calls. It has no entry point for Python."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))
