"""``log.jsonl``: one JSON event a line, each with its stage and item."""

import threading
from pathlib import Path
from typing import Any

import structlog

from apexbatch.runner.files import Appender


class LogFile:
    """Once closed it drops events, which only the abandoned threads of a stopped run can send."""

    def __init__(self, path: Path) -> None:
        self._lock = threading.Lock()
        self._file: Appender | None = Appender(path)
        processors: list[Any] = [
            structlog.processors.add_log_level,
            structlog.processors.TimeStamper(fmt="iso"),
            structlog.processors.JSONRenderer(),
        ]
        self.events = structlog.wrap_logger(self, processors).bind(stage=None, item=None)

    def info(self, line: str) -> None:
        with self._lock:
            if self._file is not None:
                self._file.append(line.encode() + b"\n")

    warning = error = critical = info

    def close(self) -> None:
        with self._lock:
            if self._file is not None:
                self._file.close()
                self._file = None
