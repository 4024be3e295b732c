"""The benchmark's sampling and its handling of peers. Nothing here depends on how long anything takes."""

import random
import sys
from collections import Counter

import pytest

from apexbatch.errors import ApexbatchError
from apexbatch.model.dataset import Dataset
from apexbatch.reference.wheels import enum_wheels
from benchmarks import comparison, measurement
from benchmarks.comparison import DisagreementError, compare
from benchmarks.workloads import Images, necklaces, spread
from tests.images.random_configurations import random_configurations


@pytest.fixture
def job(monkeypatch):
    monkeypatch.setattr(comparison, "measure", measurement._measure_here)
    return Images(Dataset((), (), tuple(random_configurations(0, [2, 2, 3], degrees=(5, 6, 7)))))


def peer_that_says(folder, replies):
    program = folder / "peer"
    program.write_text(
        f"#!{sys.executable}\nimport sys\n"
        f"for line in sys.stdin:\n    print({replies!r}.get(line.strip(), ''), flush=True)\n"
    )
    program.chmod(0o755)
    return program


def true_replies(job):
    numbers = range(len(job.dataset.configurations))
    return {job.describe(i): f"2.0 {answer}" for i, answer in enumerate(job.solver("reference")(numbers))}


def test_every_item_is_equally_likely_to_be_sampled():
    taken = Counter(item for seed in range(2000) for item in spread(range(10), 3, random.Random(seed)))
    assert all(abs(taken[item] - 600) < 80 for item in range(10))


def test_wheels_are_counted_up_to_rotation():
    assert necklaces(6) == len(list(enum_wheels(6)))


def test_a_peer_is_timed_on_the_sample_and_scaled_to_the_whole(job, tmp_path):
    rows = compare(job, peer_that_says(tmp_path, true_replies(job)), tmp_path, 2 / job.sample_size, 0)
    seconds = {(row.workload, row.program): row.seconds for row in rows}
    assert (seconds["sample", "peer"], seconds["whole", "peer, estimated"]) == (4.0, 6.0)
    assert {("whole", "kernel"), ("sample", "kernel"), ("small", "reference")} < seconds.keys()


def test_a_wrong_answer_stops_the_benchmark(job, tmp_path):
    replies = true_replies(job) | {job.describe(1): "2.0 9 9 9 9"}
    with pytest.raises(DisagreementError, match=f'{job.describe(1)}: .* the peer "9 9 9 9"'):
        list(compare(job, peer_that_says(tmp_path, replies), tmp_path, 1, 0))


def test_a_peer_that_breaks_the_protocol_is_named(job, tmp_path):
    with pytest.raises(ApexbatchError, match=r"peer: .* but got nothing"):
        list(compare(job, peer_that_says(tmp_path, {}), tmp_path, 1, 0))
