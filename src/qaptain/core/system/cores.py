"""How many cores this process may really use."""

import contextlib
import math
import os
from pathlib import Path


def available_cores(root: Path = Path("/")) -> int:
    """Count the cores, within the CPU affinity and any container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, min([cores or 1, *map(math.ceil, _quotas(root))]))


def _quotas(root: Path) -> list[float]:
    """Read the quota of this process's control group and its ancestors, in both versions."""
    groups = {Path()}
    with contextlib.suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                own = Path(path.lstrip("/"))
                groups |= {own, *own.parents}
    quotas = []
    base = root / "sys/fs/cgroup"
    for group in groups:
        old = [base / "cpu" / group / f"cpu.cfs_{name}_us" for name in ("quota", "period")]
        for files in [base / group / "cpu.max"], old:
            with contextlib.suppress(OSError, ValueError):  # no such file, or "max"
                quota, period = map(int, " ".join(file.read_text() for file in files).split())
                if quota > 0:
                    quotas.append(quota / period)
    return quotas
