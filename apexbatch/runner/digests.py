"""Digests of bytes, of plain values and of this program."""

import hashlib
import json
import platform
from importlib.metadata import version
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent

OUTSIDE_THE_PROOF = frozenset({"audit", "cli", "coloring", "discovery", "drawing", "report"})
"""Packages that no stage imports, as the import contracts check. Any other edit voids saved results."""


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def digest_of_value(value: object) -> str:
    return digest_of(json.dumps(value, sort_keys=True).encode())


def code_digest() -> str:
    """The source as it is on disk now. It is the same in a checkout and in an installed copy."""
    sources = {path.relative_to(_PACKAGE): path for path in _PACKAGE.rglob("[!.]*.py")}
    return digest_of_value(
        {
            name.as_posix(): digest_of(path.read_bytes())
            for name, path in sources.items()
            if OUTSIDE_THE_PROOF.isdisjoint(name.parts)
        }
    )


def versions() -> dict[str, str]:
    libraries = ("apexbatch", "numba", "llvmlite", "numpy", "joblib")
    return {"python": platform.python_version(), **{name: version(name) for name in libraries}}
