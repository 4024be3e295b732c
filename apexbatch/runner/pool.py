"""One queue of tasks for all stages, served by a backend's workers, most urgent first."""

from __future__ import annotations

import heapq
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import count
from multiprocessing import resource_tracker
from queue import SimpleQueue
from typing import Protocol

from apexbatch.errors import ApexbatchError
from apexbatch.runner.worker import Job, Reply

MAX_ATTEMPTS = 3


class WorkerDiedError(ApexbatchError):
    """A worker ended while it had a job."""


class PoolClosedError(ApexbatchError):
    """The run is being stopped."""


Lane = Callable[[Job], Reply]
"""Runs one job at a time, or raises WorkerDiedError and is then ready for the next."""


class Backend(Protocol):
    workers: int
    is_local: bool
    """Whether this run starts the workers, so that they share its cache of compiled kernels."""

    def lanes(self) -> Iterator[Lane]:
        """Start the workers, and give lanes to them, for as long as more may join."""

    def close(self) -> None:
        """End every process that was started, at once."""


@dataclass
class Request:
    """`shared` is sent along if a worker asks. The request goes to `inbox` once it has its `answer`."""

    urgency: tuple[float, ...]
    job: Job
    inbox: SimpleQueue[Request]
    index: int = 0
    shared: bytes | None = None
    on_death: Callable[[], object] = lambda: None
    answer: Reply | Exception | None = None
    handling_seconds: float = 0


@dataclass
class Usage:
    """What the workers have reported of themselves."""

    start_seconds: float = 0
    process_seconds: dict[str, float] = field(default_factory=dict)
    seconds_before: dict[str, float] = field(default_factory=dict)
    peak_bytes: dict[str, int] = field(default_factory=dict)
    load_seconds: dict[str, float] = field(default_factory=dict)

    @property
    def cpu_seconds(self) -> float:
        return sum(self.process_seconds.values()) - sum(self.seconds_before.values())

    def add(self, reply: Reply, *, started_by_us: bool) -> None:
        if reply.worker not in self.process_seconds:
            before = (
                reply.process_seconds
                - reply.seconds
                - reply.prepare_seconds
                - sum(reply.load_seconds.values())
            )
            self.start_seconds = max(self.start_seconds, before if started_by_us else 0)
            self.seconds_before[reply.worker] = 0 if started_by_us else before
        self.process_seconds[reply.worker] = reply.process_seconds
        self.peak_bytes[reply.worker] = reply.peak_bytes
        for family, seconds in reply.load_seconds.items():
            self.load_seconds[family] = min(seconds, self.load_seconds.get(family, seconds))


def shield_from_ctrl_c() -> None:
    """Block it in this thread and in the threads and workers that it starts. The main thread answers it."""
    resource_tracker.ensure_running()  # Starting a resource tracker lifts the block.
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


class Pool:
    """Each lane has a thread, which takes a request only when its worker is free."""

    def __init__(self, backend: Backend) -> None:
        self.backend = backend
        self.usage = Usage()
        self._changed = threading.Condition()
        self._queue: list[tuple[tuple[float, ...], int, Request]] = []
        self._arrivals = count()
        self._started = False
        self._stopped: Exception | None = None

    def start(self) -> None:
        with self._changed:
            if not self._started and not self._stopped:
                self._started = True
                threading.Thread(target=self._open_lanes, daemon=True).start()

    def submit(self, requests: Iterable[Request]) -> None:
        """Every request reaches its inbox exactly once, unless it is withdrawn."""
        self.start()
        with self._changed:
            for request in requests:
                heapq.heappush(self._queue, (request.urgency, next(self._arrivals), request))
            self._changed.notify_all()
            if self._stopped:
                self._stop(self._stopped)

    def withdraw(self, inbox: SimpleQueue[Request]) -> None:
        with self._changed:
            self._queue = sorted(entry for entry in self._queue if entry[2].inbox is not inbox)

    def close(self) -> None:
        self._stop(PoolClosedError("the run was stopped"))
        self.backend.close()

    def _stop(self, cause: Exception) -> None:
        with self._changed:
            self._stopped = self._stopped or cause
            while self._queue:
                request = self._queue.pop()[2]
                request.answer = self._stopped
                request.inbox.put(request)
            self._changed.notify_all()

    def _open_lanes(self) -> None:
        try:
            shield_from_ctrl_c()
            for lane in self.backend.lanes():
                threading.Thread(target=self._serve, args=(lane,), daemon=True).start()
        except Exception as error:
            self._stop(error)

    def _serve(self, lane: Lane) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._queue or self._stopped)
                if self._stopped:
                    return
                request = heapq.heappop(self._queue)[2]
            start = time.thread_time()
            try:
                request.answer = self._attempt(lane, request)
            except Exception as error:
                request.answer = self._stopped or error
            request.handling_seconds = time.thread_time() - start
            request.inbox.put(request)

    def _attempt(self, lane: Lane, request: Request) -> Reply:
        for attempt in count(1):
            try:
                reply = self._call(lane, request.job)
                if reply.wants_shared:
                    reply = self._call(lane, replace(request.job, shared=request.shared))
                break
            except WorkerDiedError as error:
                if attempt == MAX_ATTEMPTS or self._stopped:
                    raise WorkerDiedError(f"its worker died {attempt} times ({error})") from None
                request.on_death()
        return reply

    def _call(self, lane: Lane, job: Job) -> Reply:
        reply = lane(job)
        with self._changed:
            self.usage.add(reply, started_by_us=self.backend.is_local)
        return reply
