"""The folder of one run: its lock, summary, manifests, outputs and witnesses."""

import json
import os
import re
import shutil
import time
from contextlib import suppress
from itertools import count
from pathlib import Path

from pydantic import BaseModel

from apexbatch.errors import InputError
from apexbatch.runner.files import try_lock, write_atomically, writing
from apexbatch.runner.records import Manifest, Summary

RUNS = Path("runs")
LATEST = RUNS / "latest"

LOCK = ".lock"
SUMMARY = "summary.json"
LOG = "log.jsonl"
REPORT = "report.html"
OUTPUTS = "outputs"
WITNESSES = "witnesses"
CHECKPOINTS = "checkpoints"


def checkpoints_of(chosen: Path | None) -> Path:
    """A folder that the user chose keeps its own checkpoints. The dated ones share theirs."""
    return (chosen or RUNS) / CHECKPOINTS


class RunFolder:
    """Held by one process, and cleared of an earlier run's verdicts."""

    def __init__(self, chosen: Path | None, stages: list[str]) -> None:
        self.path = _claim(chosen, stages) if chosen else _dated_folder()
        with writing(self.path):
            self._lock = os.open(self.path / LOCK, os.O_RDWR | os.O_CREAT, 0o666)
            if not self._acquire():
                os.close(self._lock)
                raise InputError(
                    "another run is using this folder; wait, or choose another --run-dir", self.path
                )
            self._clear(stages)

    def _acquire(self) -> bool:
        """`apexbatch status` holds the lock for an instant, to learn whether a run is alive."""
        if try_lock(self._lock):
            return True
        time.sleep(0.1)
        return try_lock(self._lock)

    def _clear(self, stages: list[str]) -> None:
        (self.path / SUMMARY).unlink(missing_ok=True)
        for path in self.path.glob("*.json"):
            if path.stem in stages or _is_manifest(path):
                path.unlink()
        for path in [self.path / REPORT, *self.path.glob(".*.part")]:
            path.unlink(missing_ok=True)
        for name in (OUTPUTS, WITNESSES):
            with suppress(FileNotFoundError):
                shutil.rmtree(self.path / name)
        # The log is of this run alone, so that grep finds no failure that has since been mended.
        (self.path / LOG).write_bytes(b"")

    def mark_as_latest(self) -> None:
        """A convenience, which a read-only working directory must not turn into an error."""
        scratch = LATEST.with_name(f".latest-{os.getpid()}")
        with suppress(OSError):
            RUNS.mkdir(exist_ok=True)
            path = self.path.resolve()
            scratch.symlink_to(path.name if path.parent == RUNS.resolve() else path)
            try:
                scratch.replace(LATEST)
            finally:
                scratch.unlink(missing_ok=True)

    def write_summary(self, summary: Summary) -> None:
        self._write_record(SUMMARY, summary)

    def write_manifest(self, manifest: Manifest) -> None:
        self._write_record(f"{manifest.stage}.json", manifest)

    def write_output(self, stage: str, output: bytes) -> None:
        write_atomically(self.path / OUTPUTS / f"{stage}.json", output)

    def write_witness(self, stage: str, number: int, item: str, suffix: str, text: str) -> str:
        """Returns the path inside the folder. The number keeps apart items that differ only in signs."""
        name = re.sub(r"[^A-Za-z0-9+]+", "_", item).strip("_")[:80]
        path = f"{WITNESSES}/{stage}/{number:04}-{name}{suffix}"
        write_atomically(self.path / path, text.encode())
        return path

    def _write_record(self, name: str, record: BaseModel) -> None:
        write_atomically(self.path / name, json.dumps(record.model_dump(), indent=2).encode() + b"\n")

    def close(self) -> None:
        os.close(self._lock)


def _claim(path: Path, stages: list[str]) -> Path:
    """A folder may hold the user's other files, but none that a run would overwrite."""
    if path.exists() and not path.is_dir():
        raise InputError("this is a file, so it cannot be the run folder", path)
    names = [SUMMARY, LOG, REPORT, OUTPUTS, WITNESSES, *(f"{stage}.json" for stage in stages)]
    taken = [name for name in names if (path / name).exists()]
    if taken and not (path / LOCK).exists() and not _has_field(path / SUMMARY, "code_digest"):
        raise InputError(f"this is not a run folder, and a run would overwrite its {taken[0]}", path)
    path = path.resolve() if path.is_symlink() else path  # It may be runs/latest, which moves.
    with writing(path):
        path.mkdir(parents=True, exist_ok=True)
    return path


def _dated_folder() -> Path:
    stamp = time.strftime("%Y-%m-%d_%H-%M-%S")
    with writing(RUNS):
        RUNS.mkdir(exist_ok=True)
        for number in count(1):
            path = RUNS / (stamp if number == 1 else f"{stamp}_{number}")
            with suppress(FileExistsError):
                path.mkdir()
                break
    return path


def _is_manifest(path: Path) -> bool:
    return _has_field(path, "digests") and json.loads(path.read_bytes()).get("stage") == path.stem


def _has_field(path: Path, field: str) -> bool:
    try:
        record = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return False
    return isinstance(record, dict) and field in record
