"""What runs in a worker process, on this machine or on another. It touches no file of the run."""

import gc
import os
import pickle
import platform
import resource
import signal
import sys
import threading
import time
import traceback
from collections import OrderedDict
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from typing import Any

from apexbatch.errors import ApexbatchError
from apexbatch.runner import compilation
from apexbatch.runner.codec import encode
from apexbatch.runner.digests import code_digest

PREPARED_KEPT = 8


@dataclass(frozen=True)
class Job:
    """`call` is the pickle of a function, its argument and its result type. Without it, kernels only load.

    `shared` is the pickle of `prepare` and its argument. It travels only to a worker that asks for it.
    """

    code: str
    kernels: tuple[str, ...] = ()
    call: bytes | None = None
    key: str = ""
    shared: bytes | None = None


@dataclass
class Reply:
    """Times are CPU seconds. `process_seconds` and `peak_bytes` cover the worker's whole life."""

    worker: str
    result: bytes = b""
    error: ApexbatchError | None = None
    wants_shared: bool = False
    seconds: float = 0
    prepare_seconds: float = 0
    load_seconds: dict[str, float] = field(default_factory=dict)
    process_seconds: float = 0
    peak_bytes: int = 0


class RefusedWorkerError(ApexbatchError):
    """A worker runs other code than the parent."""


# A prepared value holds scratch arrays, so a Dask worker with several threads must not run two jobs at once.
_ONE_AT_A_TIME = threading.Lock()
_prepared: OrderedDict[str, Any] = OrderedDict()
_loaded: set[str] = set()

own_code = cache(code_digest)


def peak_bytes() -> int:
    """The most memory that this process has held. psutil reports no peak on Linux or macOS."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def collect_rarely() -> None:
    """Tasks make many small tuples and hardly a cycle, so Python's usual search for garbage is wasted."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


def start_local(parent: int, modules: tuple[str, ...]) -> None:
    """The parent decides what Ctrl-C does, and a worker must not outlive it (loky#360)."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow, args=(parent,), daemon=True).start()
    collect_rarely()
    own_code()
    for module in modules:
        import_module(module)
    gc.freeze()


def _follow(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)


def perform(job: Job) -> Reply:
    reply = Reply(f"{platform.node()}:{os.getpid()}")
    with _ONE_AT_A_TIME:
        try:
            _perform(job, reply)
        except ApexbatchError as error:
            reply.error = error
        except MemoryError:
            reply.error = ApexbatchError("the worker ran out of memory")
        except Exception:
            reply.error = ApexbatchError(traceback.format_exc().rstrip())
    reply.process_seconds, reply.peak_bytes = time.process_time(), peak_bytes()
    return reply


def refusal(worker: str, theirs: str, ours: str) -> RefusedWorkerError:
    return RefusedWorkerError(
        f"worker {worker} is refused: its code digest is {theirs[:12]}, and this run's is {ours[:12]}. "
        "Install the same version everywhere, and restart the workers."
    )


def _perform(job: Job, reply: Reply) -> None:
    if job.code != own_code():
        raise refusal(reply.worker, own_code(), job.code)
    for family in job.kernels:
        if family not in _loaded:
            start = time.thread_time()
            compilation.load(family, job.code)
            _loaded.add(family)
            reply.load_seconds[family] = time.thread_time() - start
    if job.call is None:
        return
    if job.key not in _prepared:
        if job.shared is None:
            reply.wants_shared = True
            return
        start = time.thread_time()
        prepare, shared = pickle.loads(job.shared)
        _prepared[job.key] = prepare(shared)
        reply.prepare_seconds = time.thread_time() - start
    _prepared.move_to_end(job.key)
    if len(_prepared) > PREPARED_KEPT:
        _prepared.popitem(last=False)
    start = time.thread_time()
    work, argument, kind = pickle.loads(job.call)
    reply.result = encode(kind, work(_prepared[job.key], argument))
    reply.seconds = time.thread_time() - start
