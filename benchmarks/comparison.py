"""The kernel beside the reference and a peer: the same items, their answers compared, the ratio of times."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from apexbatch.errors import ApexbatchError
from benchmarks.measurement import Measurement, measure, measure_peer
from benchmarks.workloads import Item, Job


class DisagreementError(ApexbatchError):
    """Two programs gave different answers, so their times mean nothing."""

    exit_status = 1


@dataclass(frozen=True)
class Row:
    """`ratio` is this program's CPU time over the kernel's, on the same workload."""

    job: str
    workload: str
    program: str
    units: int
    unit: str
    seconds: float
    set_up_seconds: float | None
    peak_megabytes: float | None
    ratio: float | None


def compare(job: Job[Item], peer: Path | None, data: Path, scale: float, seed: int) -> Iterator[Row]:
    workloads = job.workloads(max(1, round(scale * job.sample_size)), random.Random(seed))

    def row(
        workload: str, program: str, units: int, found: Measurement, kernel: Measurement | None = None
    ) -> Row:
        ratio = found.seconds / kernel.seconds if kernel and kernel.seconds else None
        figures = (found.seconds, found.set_up_seconds, found.peak_megabytes, ratio)
        return Row(job.name, workload, program, units, job.unit, *figures)

    def beside_kernel(workload: str, items: Sequence[Item], program: str, other: Measurement) -> list[Row]:
        kernel, units = measure(job, "kernel", items), job.units(items)
        for item, ours, theirs in zip(items, kernel.answers, other.answers, strict=True):
            if ours != theirs:
                raise DisagreementError(
                    f'{job.name}, {job.describe(item)}: the kernel says "{ours}", the {program} "{theirs}"'
                )
        return [row(workload, "kernel", units, kernel), row(workload, program, units, other, kernel)]

    if not workloads.whole:
        return
    units, whole = job.units(workloads.whole), measure(job, "kernel", workloads.whole)
    yield row("whole", "kernel", units, whole)
    if peer is not None:
        sampled = measure_peer(job, peer, data, workloads.sample)
        kernel_row, peer_row = beside_kernel("sample", workloads.sample, "peer", sampled)
        if 0 < peer_row.units < units:
            seconds = sampled.seconds * units / peer_row.units
            yield row("whole", "peer, estimated", units, Measurement(seconds, None, None, []), whole)
        yield from (kernel_row, peer_row)
    if workloads.small:
        by_reference = measure(job, "reference", workloads.small)
        yield from beside_kernel("small", workloads.small, "reference", by_reference)
