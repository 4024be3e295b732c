"""Compiling each family of kernels once for each machine.

A marker file only saves a wait. What makes a cached kernel safe to use is the digest in `kernels.jit`.
"""

import fcntl
import os
import platform
from contextlib import ExitStack, suppress
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from apexbatch.cache import cache_folder
from apexbatch.runner.digests import digest_of_value, versions


@cache
def _marker(family: str, code: str) -> Path:
    options = {name: value for name, value in os.environ.items() if name.startswith("NUMBA_")}
    # Numba compiles again when a file has a new path or date, even with the same content.
    spec = find_spec(family)
    sources = Path(spec.origin).parent.glob("[!.]*.py") if spec and spec.origin else ()
    dates = {str(source): source.stat().st_mtime for source in sources}
    key = digest_of_value([code, versions(), options, platform.node(), dates])
    return cache_folder() / "kernels" / "ready" / f"{family}-{key[:24]}"


def is_compiled(family: str, code: str) -> bool:
    return os.access(_marker(family, code), os.F_OK)


def load(family: str, code: str) -> None:
    """Make the kernels ready in this process. While one process compiles them, the others wait."""
    marker = _marker(family, code)
    with ExitStack() as stack:
        with suppress(OSError):  # Without a cache that can be written, each process compiles for itself.
            if not marker.exists():
                marker.parent.mkdir(parents=True, exist_ok=True)
                lock = stack.enter_context(marker.with_name(f"{family}.lock").open("a"))
                fcntl.flock(lock, fcntl.LOCK_EX)
                if marker.exists():
                    stack.close()
        import_module(family).warm_up()
        with suppress(OSError):
            marker.touch()
