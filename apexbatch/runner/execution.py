"""Running a plan: each stage starts, in a thread of its own, as soon as all that it needs has passed.

Only the main thread judges results and writes manifests, so a stopped run leaves a record that is final.
"""

from __future__ import annotations

import threading
import time
import traceback
from dataclasses import dataclass, field
from pathlib import Path
from queue import SimpleQueue

import psutil

from apexbatch.errors import ApexbatchError, InputError
from apexbatch.runner.codec import encode
from apexbatch.runner.context import Product, StageContext, TaskError
from apexbatch.runner.folder import RunFolder
from apexbatch.runner.judgement import judge
from apexbatch.runner.plan import Plan, Step
from apexbatch.runner.progress import duration
from apexbatch.runner.records import FailureRecord, Manifest
from apexbatch.runner.setting import Setting
from apexbatch.runner.stage import Failure
from apexbatch.runner.store import Checkpoints, Findings, Saved
from apexbatch.runner.workshop import Workshop


@dataclass
class _Attempt:
    """What a stage's thread hands to the main thread."""

    step: Step
    manifest: Manifest
    started: float = field(default_factory=time.monotonic)
    result: Saved | Exception | None = None


class Execution:
    def __init__(self, plan: Plan, setting: Setting, folder: RunFolder, shop: Workshop) -> None:
        self.manifests: dict[str, Manifest] = {}
        self._plan, self._setting, self._folder, self._shop = plan, setting, folder, shop
        self._products: dict[str, Product] = {}
        self._running: dict[str, _Attempt] = {}
        self._ended: SimpleQueue[_Attempt] = SimpleQueue()
        self._written: list[Checkpoints] = []

    def run(self) -> None:
        """Raises whatever must stop the whole run. A task that fails stops only its own stage."""
        while self._start_ready():
            attempt = self._ended.get()
            if isinstance(attempt.result, Saved):
                self._conclude(attempt, attempt.result)
            elif attempt.result is not None:
                self._fail(attempt, attempt.result)

    def abandon(self, reason: str) -> None:
        """Give a manifest to every stage that has none."""
        for name, step in self._plan.steps.items():
            if name not in self.manifests:
                manifest = self._setting.blank_manifest(step, self.manifests)
                manifest.status, manifest.reason = "error" if name in self._running else "skipped", reason
                self._record(manifest)

    def discard_checkpoints(self) -> None:
        for checkpoints in self._written:
            checkpoints.discard()

    def _start_ready(self) -> bool:
        """Returns whether any stage is running."""
        for step in self._plan.steps.values():
            begun = step.name in self.manifests or step.name in self._running
            if begun or not all(name in self.manifests for name in step.needs):
                continue
            manifest = self._setting.blank_manifest(step, self.manifests)
            if blocker := next((n for n in step.ancestors if self.manifests[n].status != "passed"), None):
                manifest.reason = f"it needs {blocker}, which did not pass"
                self._record(manifest)
                self._shop.log.warning("stage skipped", stage=step.name, reason=manifest.reason)
                continue
            self._running[step.name] = attempt = _Attempt(step, manifest)
            self._shop.log.info("stage started", stage=step.name)
            threading.Thread(target=self._attempt, args=(attempt,), name=step.name, daemon=True).start()
        return bool(self._running)

    def _attempt(self, attempt: _Attempt) -> None:
        try:
            attempt.result = self._reuse_or_compute(attempt.step, attempt.manifest)
        except Exception as error:
            attempt.result = error
        attempt.manifest.cpu_seconds = round(attempt.manifest.cpu_seconds + time.thread_time(), 3)
        self._ended.put(attempt)

    def _reuse_or_compute(self, step: Step, manifest: Manifest) -> Saved:
        def damaged(path: Path) -> None:
            self._shop.log.warning("damaged checkpoint", stage=step.name, item=str(path))
            self._shop.progress.say(f"{step.name}: {path} is damaged; what it lost is computed again")

        checkpoints = Checkpoints(
            self._setting.checkpoints, step.stage.kind, str(manifest.digests.key), damaged
        )
        if self._setting.force:
            checkpoints.discard()
        elif saved := checkpoints.load_result():
            manifest.reused = True
            return saved
        self._shop.open()
        self._written.append(checkpoints)
        inputs = {name: self._products[name] for name in step.ancestors}
        context = StageContext(step, self._setting.source, inputs, checkpoints, self._shop)
        try:
            outcome = step.stage.run(context, step.params)
        finally:
            checkpoints.close()
            manifest.maps, manifest.cpu_seconds = context.maps, context.worker_seconds
            manifest.peak_memory_bytes = sum(context.worker_peaks.values())
            manifest.peak_worker_memory_bytes = max(context.worker_peaks.values(), default=0)
        output = encode(step.stage.output, outcome.output)
        found = (dict(outcome.metrics), tuple(outcome.failures), outcome.partial, outcome.data)
        saved = Saved(Findings(*found, tuple(context.maps), context.lap()), output)
        checkpoints.save_result(saved)
        return saved

    def _conclude(self, attempt: _Attempt, saved: Saved) -> None:
        step, manifest = attempt.step, attempt.manifest
        failures = judge(step, manifest, saved, self.manifests, self._setting.expected_data)
        manifest.failures = [self._keep(step, number, case) for number, case in enumerate(failures, 1)]
        self._products[step.name] = Product(step.stage, saved.output)
        self._folder.write_output(step.name, saved.output)
        self._finish(attempt)
        facts = manifest.model_dump(include={"status", "reused", "partial", "metrics"})
        self._shop.log.info("stage ended", stage=step.name, **facts)
        how = (
            "(reused: nothing has changed)" if manifest.reused else f"after {duration(manifest.wall_seconds)}"
        )
        scope = f"; partial: {manifest.partial}" if manifest.partial else ""
        self._shop.progress.say(f"{step.name}: {manifest.status} {how}{scope}")

    def _keep(self, step: Step, number: int, case: Failure) -> FailureRecord:
        witness = self._folder.write_witness(step.name, number, case.item, case.suffix, case.witness)
        rerun = step.rerun_command(self._setting.command, case.rerun)
        facts = {"stage": step.name, "item": case.item, "message": case.message, "rerun": rerun}
        self._shop.log.error("check failed", **facts, witness=str(self._folder.path / witness))
        return FailureRecord(**facts, witness=witness)

    def _fail(self, attempt: _Attempt, error: Exception) -> None:
        name = attempt.step.name
        known = isinstance(error, ApexbatchError)
        reason = str(error) if known else "".join(traceback.format_exception(error)).rstrip()
        attempt.manifest.status, attempt.manifest.reason = "error", reason
        if known and not isinstance(error, TaskError):
            self._finish(attempt)
            raise (
                InputError(error.cause, name) if isinstance(error, InputError) and not error.source else error
            )
        self._finish(attempt)
        self._shop.log.critical("stage error", stage=name, item=getattr(error, "task", None), message=reason)
        self._shop.progress.say(f"{name}: could not finish")

    def _finish(self, attempt: _Attempt) -> None:
        attempt.manifest.wall_seconds = round(time.monotonic() - attempt.started, 3)
        attempt.manifest.peak_memory_bytes += psutil.Process().memory_info().rss
        self._record(attempt.manifest)
        del self._running[attempt.step.name]

    def _record(self, manifest: Manifest) -> None:
        self._folder.write_manifest(manifest)
        self.manifests[manifest.stage] = manifest
