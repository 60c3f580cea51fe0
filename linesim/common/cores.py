"""How many cores this process may use. A container sees all of its host's, but is throttled to its quota."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath


def usable_cores(root: Path = Path("/")) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([cores, *(math.ceil(quota) for quota in _quotas(root) if quota > 0)])


def _quotas(root: Path) -> Iterator[float]:
    """The CPU quotas, in cores, of the process's control group and its ancestors (cgroups v1 or v2)."""
    groups = {PurePosixPath()}
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                own = PurePosixPath(path.lstrip("/"))
                groups |= {own, *own.parents}
    for group in groups:
        with suppress(OSError, ValueError):  # "max" is no quota
            quota, period = (root / "sys/fs/cgroup" / group / "cpu.max").read_text().split()
            yield int(quota) / int(period)
        with suppress(OSError, ValueError):
            folder = root / "sys/fs/cgroup/cpu" / group
            yield int((folder / "cpu.cfs_quota_us").read_text()) / int(
                (folder / "cpu.cfs_period_us").read_text()
            )
