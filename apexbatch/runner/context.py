"""A running stage's view of the runner: its inputs, and a map that accounts for every task."""

from __future__ import annotations

import pickle
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from queue import SimpleQueue
from typing import Any, cast

from apexbatch.errors import ApexbatchError, InputError
from apexbatch.runner.codec import decode
from apexbatch.runner.digests import digest_of
from apexbatch.runner.plan import Step
from apexbatch.runner.pool import Request, WorkerDiedError
from apexbatch.runner.progress import Activity
from apexbatch.runner.records import MapRecord
from apexbatch.runner.stage import Argument, Output, Prepared, Result, Shared, Stage, Task
from apexbatch.runner.store import Checkpoints, TaskId
from apexbatch.runner.worker import Job, RefusedWorkerError, Reply
from apexbatch.runner.workshop import Workshop


class TaskError(ApexbatchError):
    """A task has no result. Its stage ends in error; the other stages go on."""

    def __init__(self, task: str, cause: object) -> None:
        super().__init__(f'task "{task}": {cause}')
        self.task = task


@dataclass
class Product:
    """A stage's output. Later stages get it from its JSON, so that fresh and reused ones cannot differ."""

    stage: Stage[Any, Any]
    data: bytes
    _lock: threading.Lock = field(default_factory=threading.Lock)
    _value: Any = None

    def value(self) -> Any:
        with self._lock:
            if self._value is None:
                self._value = decode(self.stage.output, self.data)
            return self._value


class StageContext:
    def __init__(
        self,
        step: Step,
        source: object,
        inputs: Mapping[str, Product],
        checkpoints: Checkpoints,
        shop: Workshop,
    ) -> None:
        self.source = source
        self.maps: list[MapRecord] = []
        self.worker_seconds = 0.0
        self.worker_peaks: dict[str, int] = {}
        self._step, self._inputs, self._checkpoints, self._shop = step, inputs, checkpoints, shop
        self._log = shop.log.bind(stage=step.name)
        self._saved = checkpoints.load_tasks()
        self._lap_start = time.thread_time()

    def lap(self) -> float:
        """The CPU seconds of the stage's own thread since the last call."""
        start, self._lap_start = self._lap_start, time.thread_time()
        return round(self._lap_start - start, 5)

    def need(self, stage: Stage[Any, Output]) -> Output:
        found = [product for product in self._inputs.values() if product.stage.kind == stage.kind]
        if len(found) != 1:
            raise ApexbatchError(f"it reads one stage of the kind {stage.kind}, but needs {len(found)}")
        return cast(Output, found[0].value())

    def map(
        self,
        label: str,
        work: Callable[[Prepared, Argument], Result],
        tasks: Sequence[Task[Argument]],
        *,
        result: type[Result],
        prepare: Callable[[Shared], Prepared],
        shared: Shared,
    ) -> list[Result]:
        if any(record.label == label for record in self.maps):
            raise ApexbatchError(f'two maps have the label "{label}", so their checkpoints would be confused')
        ids = [TaskId(label, index, task.name) for index, task in enumerate(tasks)]
        done = {id_.index: self._saved[id_] for id_ in ids if id_ in self._saved}
        seconds = {index: spent for index, (spent, _) in done.items()}
        results = {index: decode(result, data) for index, (_, data) in done.items()}
        record = MapRecord(label=label, tasks=len(tasks), resumed=len(done))
        self.maps.append(record)
        if done:
            self._shop.progress.say(f"{self._step.name}: {len(done)} of {len(tasks)} tasks resumed ({label})")

        payload = self._shop.pack((prepare, shared))
        record.prepare_key = key = digest_of(payload)
        order = sorted(range(len(tasks)), key=lambda index: -tasks[index].cost)
        inbox: SimpleQueue[Request] = SimpleQueue()
        requests = [
            Request(
                (self._step.priority,),
                Job(
                    self._shop.code,
                    self._step.kernels,
                    pickle.dumps((work, tasks[index].argument, result)),
                    key,
                ),
                inbox,
                index,
                payload,
                partial(self._note_death, record, tasks[index].name),
            )
            for index in order
            if index not in done
        ]
        record.serial_seconds = self.lap()
        cost = sum(tasks[request.index].cost for request in requests)
        activity = Activity(f"{self._step.name} ({label})", len(tasks), len(done), cost)
        with self._shop.working_on(requests, inbox, activity):
            for _ in requests:
                request = inbox.get()
                reply = self._accept(request, ids[request.index], record)
                results[request.index], seconds[request.index] = decode(result, reply.result), reply.seconds
                activity.advance(tasks[request.index].cost, reply.seconds / self._shop.pool.backend.workers)

        if not len(results) == record.computed + record.resumed == len(tasks):
            raise ApexbatchError(f"{len(results)} results came back for {len(tasks)} tasks ({label})")
        record.task_seconds = [round(seconds[index], 5) for index in order]
        record.handling_seconds = round(record.handling_seconds + self.lap(), 5)
        self._log.info(
            "tasks accounted for", label=label, **record.model_dump(include={"tasks", "computed", "resumed"})
        )
        return [results[index] for index in range(len(tasks))]

    def _accept(self, request: Request, task: TaskId, record: MapRecord) -> Reply:
        reply = _reply_to(request, task.name)
        self._checkpoints.save_task(task, reply.seconds, reply.result)
        record.computed += 1
        record.handling_seconds += request.handling_seconds
        record.prepare_seconds = max(record.prepare_seconds, round(reply.prepare_seconds, 5))
        self.worker_seconds += reply.seconds + reply.prepare_seconds
        self.worker_peaks[reply.worker] = reply.peak_bytes
        seconds = round(reply.seconds, 4)
        self._log.info("task done", item=task.name, label=task.label, seconds=seconds, worker=reply.worker)
        return reply

    def _note_death(self, record: MapRecord, task: str) -> None:
        record.retried += 1
        self._log.warning("worker died", item=task, label=record.label)
        self._shop.progress.say(f'{self._step.name}: a worker died during "{task}"; trying again')


def _reply_to(request: Request, task: str) -> Reply:
    answer = request.answer
    assert answer is not None
    if isinstance(answer, WorkerDiedError):
        raise TaskError(task, answer)
    if isinstance(answer, Exception):
        raise answer
    if isinstance(answer.error, InputError | RefusedWorkerError):
        raise answer.error
    if answer.error is not None:
        raise TaskError(task, answer.error)
    return answer
