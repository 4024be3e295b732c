"""Workers on this machine, from joblib's process pool.

A joblib pool is lost whole when one of its workers dies (joblib#1249). So each worker has a pool to itself:
a death then names its task, and costs the other workers nothing.
"""

import os
import re
import threading
import time
import warnings
from collections.abc import Iterator
from concurrent.futures.process import BrokenProcessPool
from typing import Any

from apexbatch.runner.machine import default_jobs
from apexbatch.runner.pool import Lane, PoolClosedError, WorkerDiedError, shield_from_ctrl_c
from apexbatch.runner.worker import Job, Reply, perform, start_local


class _Worker:
    def __init__(self, modules: tuple[str, ...]) -> None:
        self._modules = modules
        self._lock = threading.Lock()
        self._executor: Any = None
        self._last: Any = None
        self._closed = False

    def submit(self, function: Any, *arguments: object) -> Any:
        from joblib.externals.loky import ProcessPoolExecutor

        with self._lock:
            if self._closed:
                raise PoolClosedError("the run was stopped")
            if self._executor is None:
                start = (os.getpid(), self._modules)
                self._executor = ProcessPoolExecutor(1, initializer=start_local, initargs=start)
                shield_from_ctrl_c()  # Again, since joblib has a resource tracker of its own.
            self._last = self._executor.submit(function, *arguments)
            return self._last

    def __call__(self, job: Job) -> Reply:
        try:
            reply: Reply = self.submit(perform, job).result()
        except BrokenProcessPool as error:
            self.kill()
            status = re.search(r"exit codes of the workers are \{(.+)\}", str(error))
            raise WorkerDiedError(status[1] if status else "cause unknown") from None
        return reply

    def kill(self, *, for_good: bool = False) -> None:
        with self._lock:
            self._closed |= for_good
            if self._executor is not None:
                # The pool's own thread crashes if it is shut down before it has picked up a job.
                deadline = time.monotonic() + 1
                while not (self._last.running() or self._last.done()) and time.monotonic() < deadline:
                    time.sleep(0.001)
                self._executor.shutdown(kill_workers=True)
                self._executor = None


class LocalBackend:
    """`modules` are imported by each worker as it starts, while the parent is still loading the data."""

    is_local = True

    def __init__(self, jobs: int | None, modules: tuple[str, ...]) -> None:
        self.workers = 0
        self._jobs, self._modules = jobs, modules
        self._lock = threading.Lock()
        self._started: list[_Worker] = []
        self._closed = False

    def lanes(self) -> Iterator[Lane]:
        # joblib replaces a worker that has grown, as one does by compiling, and warns of it.
        warnings.filterwarnings("ignore", "A worker stopped while some jobs were given")
        for _ in range(self._jobs or default_jobs()):
            with self._lock:
                if self._closed:
                    return
                worker = _Worker(self._modules)
                self._started.append(worker)
                self.workers += 1
                worker.submit(os.getpid)
            yield worker

    def close(self) -> None:
        with self._lock:
            self._closed = True
        ends = [threading.Thread(target=worker.kill, kwargs={"for_good": True}) for worker in self._started]
        for thread in ends:
            thread.start()
        for thread in ends:
            thread.join()
