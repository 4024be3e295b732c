"""One run from its first summary to its last, however it ends."""

import signal
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from datetime import UTC, datetime

import psutil

from apexbatch.errors import ApexbatchError
from apexbatch.runner.digests import code_digest
from apexbatch.runner.execution import Execution
from apexbatch.runner.files import WriteError
from apexbatch.runner.folder import LOG, RunFolder
from apexbatch.runner.judgement import result_digest
from apexbatch.runner.log import LogFile
from apexbatch.runner.plan import Plan
from apexbatch.runner.pool import Backend, Pool
from apexbatch.runner.progress import Progress
from apexbatch.runner.records import Manifest, Summary
from apexbatch.runner.setting import Setting
from apexbatch.runner.worker import collect_rarely, peak_bytes
from apexbatch.runner.workshop import Workshop

Gaps = Callable[[Mapping[str, Manifest]], list[str]]
"""What stands between these manifests and a complete proof."""

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def run_plan(
    plan: Plan, setting: Setting, backend: Backend, folder: RunFolder, command: str, gaps: Gaps
) -> BaseException | None:
    """Returns what stopped the run early, if anything did. The folder says the rest."""
    summary = Summary(
        status="running",
        missing=["the run did not end"],
        dataset=setting.data.name,
        dataset_digest=setting.data.digest,
        stages=dict.fromkeys(plan.steps),
        command=command,
        started=datetime.now(UTC).isoformat(timespec="seconds"),
        backend=plan.settings.backend,
        start_seconds=round(time.process_time(), 3),
        code_digest=setting.code,
        versions=setting.versions,
    )
    folder.write_summary(summary)
    folder.mark_as_latest()
    collect_rarely()
    # A worker idles while the thread that feeds it waits for the interpreter, by default for 5 ms at a time.
    sys.setswitchinterval(0.0005)
    with closing(LogFile(folder.path / LOG)) as log, closing(Progress()) as progress, _stoppable():
        log.events.info("run started", command=command, dataset=summary.dataset)
        shop = Workshop(plan, backend, setting.code, log.events, progress)
        execution = Execution(plan, setting, folder, shop)
        stopped = _execute(execution, shop.pool)
        try:
            if stopped:
                summary.reason = str(stopped) or "interrupted"
                execution.abandon(f"the run stopped: {summary.reason}")
            if code_digest() != setting.code:
                execution.discard_checkpoints()
                progress.say("The source changed during the run, so none of its results is kept for reuse.")
            _judge(summary, execution.manifests, stopped, gaps)
            _measure(summary, shop.pool)
            if isinstance(stopped, ApexbatchError):
                log.events.critical("run stopped", message=summary.reason)
            log.events.info(
                "run ended", **summary.model_dump(include={"status", "complete", "result_digest"})
            )
            folder.write_summary(summary)
        except WriteError as error:  # The first summary stays, and it claims nothing.
            return stopped if isinstance(stopped, WriteError) else error
    return stopped


def _execute(execution: Execution, pool: Pool) -> BaseException | None:
    try:
        execution.run()
        _ignore_stop_signals()
    except (ApexbatchError, KeyboardInterrupt) as error:
        _ignore_stop_signals()
        return error
    finally:
        pool.close()
    return None


def _judge(
    summary: Summary, manifests: Mapping[str, Manifest], stopped: BaseException | None, gaps: Gaps
) -> None:
    summary.stages.update({name: manifest.status for name, manifest in manifests.items()})
    summary.failures = sum(len(manifest.failures) for manifest in manifests.values())
    statuses = set(summary.stages.values())
    if isinstance(stopped, KeyboardInterrupt):
        summary.status = "interrupted"
    elif "failed" in statuses:
        summary.status = "failed"
    else:
        summary.status = "passed" if statuses == {"passed"} and not stopped else "error"
    summary.missing = gaps(manifests) or ([] if summary.status == "passed" else ["not every stage passed"])
    summary.complete = not summary.missing
    if not stopped and "error" not in statuses:
        summary.result_digest = result_digest(manifests)
    for manifest in manifests.values():
        if (
            manifest.digests.data != summary.dataset_digest
        ):  # A stage changed the data; the run is about that.
            summary.dataset, summary.dataset_digest = manifest.dataset, manifest.digests.data
            break


def _measure(summary: Summary, pool: Pool) -> None:
    process, usage = psutil.Process(), pool.usage
    times = process.cpu_times()
    summary.workers = pool.backend.workers
    summary.wall_seconds = round(time.monotonic() - _STARTED + _BEFORE_START, 3)
    summary.cpu_seconds = round(times.user + times.system + usage.cpu_seconds, 3)
    summary.peak_memory_bytes = peak_bytes() + sum(usage.peak_bytes.values())
    summary.peak_worker_memory_bytes = max(usage.peak_bytes.values(), default=0)
    summary.worker_start_seconds = round(usage.start_seconds, 3)
    summary.kernel_load_seconds = {family: round(spent, 3) for family, spent in usage.load_seconds.items()}


# The system's time for the start of a process can be a second out. Up to here it has only been importing.
_STARTED, _BEFORE_START = time.monotonic(), time.process_time()


def _ignore_stop_signals() -> None:
    """Closing takes a moment, and a second Ctrl-C must not leave it half done."""
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)


@contextmanager
def _stoppable() -> Iterator[None]:
    """SIGTERM stops a run as Ctrl-C does."""

    def stop(*_: object) -> None:
        _ignore_stop_signals()
        raise KeyboardInterrupt

    usual = {number: signal.signal(number, stop) for number in _STOP_SIGNALS}
    try:
        yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
