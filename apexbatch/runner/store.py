"""Checkpoints: the results of whole stages, and of the tasks of unfinished ones.

Every record carries a digest of its content and of the key that it belongs to. One that is cut short, edited
or moved fails the digest, and is computed again.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from apexbatch.runner.codec import decode, encode
from apexbatch.runner.digests import digest_of
from apexbatch.runner.files import Appender, write_atomically, writing
from apexbatch.runner.records import FORMAT, MapRecord
from apexbatch.runner.stage import DataLabel, Failure, Metric


@dataclass(frozen=True)
class Findings:
    """An `Outcome` without its output, and the account of its tasks."""

    metrics: dict[str, Metric]
    failures: tuple[Failure, ...]
    partial: str | None
    data: DataLabel | None
    maps: tuple[MapRecord, ...]
    closing_seconds: float


@dataclass(frozen=True)
class Saved:
    findings: Findings
    output: bytes


@dataclass(frozen=True)
class TaskId:
    label: str
    index: int
    name: str


def _seal(key: str, content: bytes) -> bytes:
    return b"%d %s %s" % (FORMAT, digest_of(key.encode() + content).encode(), content)


def _unseal(key: str, record: bytes) -> bytes | None:
    content = record.split(b" ", 2)[-1]
    return content if _seal(key, content) == record else None


def _read(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except OSError:
        return None


class Checkpoints:
    """Those of one stage, with one input, one set of parameters and one version of the code."""

    def __init__(self, folder: Path, kind: str, key: str, damaged: Callable[[Path], None]) -> None:
        self._key, self._damaged = key, damaged
        self._result = folder / f"{kind}-{key[:24]}.result"
        self._tasks = self._result.with_suffix(".tasks")
        self._journal: Appender | None = None

    def load_result(self) -> Saved | None:
        if (record := _read(self._result)) is None:
            return None
        if (content := _unseal(self._key, record)) is None:
            self._damaged(self._result)
            return None
        findings, _, output = content.partition(b"\n")
        return Saved(decode(Findings, findings), output)

    def save_result(self, saved: Saved) -> None:
        write_atomically(
            self._result, _seal(self._key, encode(Findings, saved.findings) + b"\n" + saved.output)
        )
        with writing(self._tasks):
            self._tasks.unlink(missing_ok=True)

    def load_tasks(self) -> dict[TaskId, tuple[float, bytes]]:
        """The seconds that each finished task took, and its result."""
        contents = [_unseal(self._key, line) for line in (_read(self._tasks) or b"").split(b"\n") if line]
        if None in contents:
            self._damaged(self._tasks)
        fields = (content.split(b"\t", 2) for content in contents if content is not None)
        return {decode(TaskId, task): (float(seconds), result) for task, seconds, result in fields}

    def save_task(self, task: TaskId, seconds: float, result: bytes) -> None:
        self._journal = self._journal or Appender(self._tasks)
        # The newline comes first, so that a record torn by a crash does not spoil the next.
        self._journal.append(
            b"\n" + _seal(self._key, b"%s\t%.6f\t%s" % (encode(TaskId, task), seconds, result))
        )

    def discard(self) -> None:
        for path in (self._result, self._tasks):
            with writing(path):
                path.unlink(missing_ok=True)

    def close(self) -> None:
        if self._journal is not None:
            self._journal.close()
