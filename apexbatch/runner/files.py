"""Writing and locking files, so that a crash or a full disk leaves the old content or the new."""

import fcntl
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from apexbatch.errors import ApexbatchError


class WriteError(ApexbatchError):
    """A file of the run could not be written. The whole run stops."""


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise WriteError(f"{path}: cannot write it: {error.strerror}") from None


def write_atomically(path: Path, data: bytes) -> None:
    """There is no fsync: what a power cut tears fails its digest, and is computed again."""
    scratch = path.with_name(f".{uuid.uuid4().hex}.part")
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            scratch.write_bytes(data)
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)


class Appender:
    """A file that grows by whole records. Nothing is buffered, so a killed process loses none."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            self._file = path.open("ab", buffering=0)

    def append(self, record: bytes) -> None:
        with writing(self._path):
            while record:
                record = record[self._file.write(record) :]

    def close(self) -> None:
        self._file.close()


def try_lock(descriptor: int, *, shared: bool = False) -> bool:
    """The system drops the lock when its process ends, however that happens."""
    try:
        fcntl.flock(descriptor, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def is_locked(path: Path) -> bool:
    try:
        descriptor = os.open(path, os.O_RDONLY)
    except OSError:
        return False
    try:
        return not try_lock(descriptor, shared=True)
    finally:
        os.close(descriptor)
