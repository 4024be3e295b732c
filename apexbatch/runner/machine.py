"""How many workers this machine can carry."""

from pathlib import Path

import psutil

WORKER_BYTES = 1 << 30
_CGROUPS = Path("/sys/fs/cgroup")


def default_jobs() -> int:
    """One for each core that this process may use, if there is a gigabyte free for each."""
    from joblib import cpu_count  # It knows of CPU affinity and of a container's quota.

    return max(1, min(int(cpu_count()), free_bytes() // WORKER_BYTES))


def free_bytes() -> int:
    """psutil sees the whole machine. A container or a Slurm job may have a lower limit of its own."""
    try:
        lines = Path("/proc/self/cgroup").read_text().splitlines()
    except OSError:
        lines = []
    groups = [Path(line.removeprefix("0::/")) for line in lines if line.startswith("0::/")]
    files = [_CGROUPS / folder / "memory.max" for group in groups for folder in (group, *group.parents)]
    limits = [_number_in(file) for file in (*files, _CGROUPS / "memory/memory.limit_in_bytes")]
    return min([psutil.virtual_memory().available, *(limit for limit in limits if limit is not None)])


def _number_in(file: Path) -> int | None:
    try:
        return int(file.read_text())
    except (OSError, ValueError):
        return None
