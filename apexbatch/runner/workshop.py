"""What all the stages of a run share: the workers, their compiled kernels, the log and the display."""

import pickle
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from queue import SimpleQueue
from typing import Any

from apexbatch.errors import ApexbatchError
from apexbatch.runner import compilation
from apexbatch.runner.local import LocalBackend
from apexbatch.runner.plan import Plan
from apexbatch.runner.pool import Backend, Pool, Request
from apexbatch.runner.progress import Activity, Progress, duration
from apexbatch.runner.worker import Job, Reply

BEFORE_EVERY_TASK = (-1,)


def backend_for(plan: Plan, code: str) -> Backend:
    """Nothing is started until there is work."""
    if plan.settings.backend == "dask":
        from apexbatch.runner.cluster import DaskBackend

        return DaskBackend(plan.settings, code)
    steps = [step for step in plan.steps.values() if step.stage.kernels]
    modules = [name for step in steps for name in (step.stage.run.__module__, *step.kernels)]
    return LocalBackend(plan.settings.jobs, tuple(dict.fromkeys(modules)))


class Workshop:
    def __init__(self, plan: Plan, backend: Backend, code: str, log: Any, progress: Progress) -> None:
        self.code, self.log, self.progress = code, log, progress
        self.pool = Pool(backend)
        self._lock = threading.Lock()
        self._opened = False
        self._families = {
            family: threading.Event() for step in plan.steps.values() for family in step.kernels
        }
        self._faults: dict[str, Exception] = {}
        self._packed: list[tuple[object, bytes]] = []

    def open(self) -> None:
        """Called when a stage turns out to have work, so a run with nothing to do starts no process."""
        with self._lock:
            if self._opened:
                return
            self._opened = True
        for family, ready in self._families.items():
            self.pool.start()
            if self.pool.backend.is_local and compilation.is_compiled(family, self.code):
                ready.set()
            else:
                threading.Thread(target=self._compile, args=(family,), daemon=True).start()

    def pack(self, shared: object) -> bytes:
        """Its pickle. Many maps share one large value, which is quick to compare and slow to pickle."""
        with self._lock:
            payload = next((payload for other, payload in self._packed if other == shared), None)
            if payload is None:
                payload = pickle.dumps(shared)
                self._packed.append((shared, payload))
            return payload

    @contextmanager
    def working_on(
        self, requests: Sequence[Request], inbox: SimpleQueue[Request], activity: Activity
    ) -> Iterator[None]:
        """Queue the requests once their kernels are compiled. Any left over at the end are withdrawn."""
        for family in {family for request in requests for family in request.job.kernels}:
            self._families[family].wait()
            if family in self._faults:
                raise self._faults[family]
        self.progress.begin(activity)
        try:
            if requests:
                self.pool.submit(requests)
            yield
        finally:
            self.pool.withdraw(inbox)
            self.progress.end(activity)

    def _compile(self, family: str) -> None:
        """One worker compiles a family while the others compile other families, or work."""
        name, start = family.rpartition(".")[2], time.monotonic()
        activity = Activity(f"compiling the {name} kernels")
        self.progress.begin(activity)
        try:
            self.log.info("compiling", item=family)
            self.progress.say(
                f"Compiling the {name} kernels, if they are not in the cache. This is done once."
            )
            inbox: SimpleQueue[Request] = SimpleQueue()
            self.pool.submit([Request(BEFORE_EVERY_TASK, Job(self.code, (family,)), inbox)])
            answer = inbox.get().answer
            if fault := answer.error if isinstance(answer, Reply) else answer:
                raise fault
            self.log.info("compiled", item=family, seconds=round(time.monotonic() - start, 1))
            self.progress.say(f"The {name} kernels are ready after {duration(time.monotonic() - start)}.")
        except ApexbatchError as error:
            self._faults[family] = error
        except Exception as error:
            self._faults[family] = ApexbatchError(f"compiling the {name} kernels: {error!r}")
        finally:
            self.progress.end(activity)
            self._families[family].set()
