"""Workers on a Dask cluster, through joblib's Dask backend. Inputs and results travel with the jobs."""

import logging
import threading
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack
from importlib.util import find_spec
from typing import Any

from apexbatch.errors import ApexbatchError, InputError
from apexbatch.runner.declarations import Settings
from apexbatch.runner.machine import default_jobs
from apexbatch.runner.pool import Lane, WorkerDiedError
from apexbatch.runner.worker import Job, Reply, perform, refusal

LANES_PER_WORKER = 3
"""Jobs in flight, so that a worker has its next one while a reply is on its way."""


class ClusterError(ApexbatchError):
    """The cluster cannot take the work. The whole run stops."""


class DaskBackend:
    def __init__(self, settings: Settings, code: str) -> None:
        if find_spec("distributed") is None:
            raise InputError(
                '"backend: dask" needs Dask; install apexbatch with its extra, as "apexbatch[dask]"'
            )
        self.workers = 0
        self.is_local = settings.scheduler is None
        self._settings, self._code = settings, code
        self._lock = threading.Lock()
        self._resources = ExitStack()
        self._closed = threading.Event()
        self._fault: Exception | None = None
        self._joblib: Any = None

    def lanes(self) -> Iterator[Lane]:
        try:
            with self._lock:
                client = self._connect()
            yield from self._watch(client)
        except ApexbatchError as error:
            self._fault = error
        except Exception as error:
            address = self._settings.scheduler or "on this machine"
            self._fault = ClusterError(
                f"cannot use the Dask scheduler {address}: {error or type(error).__name__}"
            )
        if self._fault:
            raise self._fault

    def _connect(self) -> Any:
        import distributed
        from joblib import parallel_config
        from joblib.parallel import get_active_backend

        logging.disable(logging.ERROR)  # What goes wrong is reported once, by the run.
        dask: Any = distributed
        target = self._settings.scheduler or self._resources.enter_context(
            dask.LocalCluster(
                n_workers=self._settings.jobs or default_jobs(),
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                worker_dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                memory_limit=0,
                silence_logs=logging.CRITICAL,
            )
        )
        client = dask.Client(target, timeout=self._settings.wait_seconds, set_as_default=False)
        self._resources.callback(client.close, timeout=2)
        # Parallel() never returns once Dask gives a task up, so the backend is driven directly.
        with parallel_config(backend="dask", client=client):
            self._joblib, _ = get_active_backend()
        self._joblib.start_call()
        self._resources.callback(self._joblib.stop_call)
        return client

    def _watch(self, client: Any) -> Iterator[Lane]:
        """Vet workers as they join, and give up when there has been none for too long."""
        vetted: set[str] = set()
        last_seen = time.monotonic()
        while not self._closed.is_set():
            present = set(client.sync(client.scheduler.ncores, callback_timeout=self._settings.wait_seconds))
            if present:
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > self._settings.wait_seconds:
                raise ClusterError(
                    f"the Dask scheduler has had no worker for {self._settings.wait_seconds} s"
                )
            if present - vetted:
                self._vet(client, present - vetted)
            vetted |= present
            while self.workers < len(present):
                self.workers += 1
                yield from [self._run] * LANES_PER_WORKER
            self._closed.wait(0.5)

    def _vet(self, client: Any, workers: set[str]) -> None:
        """Each job checks the digest as well, since one may reach a new worker first."""

        # Being local, this travels by value, and so runs even where apexbatch is absent.
        def code_there() -> str:
            try:
                from apexbatch.runner.worker import own_code
            except ImportError:
                return "unknown"
            return own_code()

        for address, code in client.run(code_there, workers=sorted(workers), on_error="ignore").items():
            if code != self._code:
                raise refusal(address, code, self._code)

    def _run(self, job: Job) -> Reply:
        from distributed import KilledWorker
        from joblib.parallel import BatchedCalls

        future = self._joblib.submit(BatchedCalls([(perform, (job,), {})], self._joblib), lambda _: None)
        while not self._closed.is_set() and not self._fault:
            try:
                answer = future.result(timeout=0.5)
            except TimeoutError:
                continue
            except KilledWorker:
                raise WorkerDiedError("Dask gave the task up") from None
            if isinstance(answer, CancelledError):
                raise ClusterError("the connection to the Dask scheduler was lost")
            reply: Reply = self._joblib.retrieve_result_callback(answer)[0]
            return reply
        raise self._fault or ClusterError("the run was stopped")

    def close(self) -> None:
        self._closed.set()
        # A connection that is still being tried holds the lock, and has started nothing worth waiting for.
        if self._lock.acquire(timeout=10 if self.is_local else 0.5):
            self._resources.close()
