"""The simulator, on schedules small enough to work out by hand."""

import pytest

from apexbatch.runner.records import Manifest, MapRecord, Summary
from apexbatch.runs import open_run
from benchmarks.schedule import Simulation

SUMMARY = Summary.model_construct(start_seconds=1, worker_start_seconds=2, kernel_load_seconds={"family": 10})


def stage(name, needs, tasks, serial=0):
    record = MapRecord(label="", tasks=len(tasks), task_seconds=tasks, serial_seconds=serial)
    return Manifest.model_construct(stage=name, needs=needs, maps=[record], kernels=["family"])


STAGES = {
    "a": stage("a", [], [4, 2, 2]),
    "b": stage("b", ["a"], [1, 1], serial=0.5),
    "c": stage("c", ["a"], []),
}


@pytest.mark.parametrize(
    ("workers", "warm", "seconds"),
    [(1, True, 10.5), (2, True, 5.5), (9, True, 5.5), (1, False, 23.5), (2, False, 18.5)],
)
def test_the_length_of_a_schedule(workers, warm, seconds):
    assert Simulation(SUMMARY, STAGES, workers, warm=warm).run() == pytest.approx(seconds)


def test_a_real_run_records_all_that_is_needed(workload):
    run = open_run(workload.clean_run)
    [tasks] = [record.task_seconds for record in run.manifests["hom_images"].maps]
    alone, together = (Simulation(run.summary, run.manifests, count, warm=True).run() for count in (1, 32))
    assert len(tasks) == workload.tasks
    assert alone > sum(tasks) > 0
    assert max(tasks) < together < alone
