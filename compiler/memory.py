"""How much memory the process holds, and how much more the system would give it. All in bytes."""

import math
import mmap
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

# GMP, LLVM and OpenBLAS end the process when an allocation fails, so a budget stops well short.
USABLE_SHARE, LEAST_SPARE = 0.75, 48 << 20

# The folder, the limit, the usage, and the part of that which the kernel can reclaim.
CGROUP_V1 = "memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"
CGROUP_V2 = "", "memory.max", "memory.current", "inactive_file"


class Memory(NamedTuple):
    """The three measures that a system can limit."""

    resident: float
    mapped: float  # ulimit -v
    data: float  # ulimit -d


def held() -> Memory:
    """Without Linux's /proc only the resident peak is known, and on Windows nothing."""
    with suppress(OSError), open("/proc/self/statm", "rb", buffering=0) as file:
        mapped, resident, _, _, _, data, _ = (int(n) * mmap.PAGESIZE for n in file.read().split())
        return Memory(resident, mapped, data)
    if sys.platform == "win32":
        return Memory(0, 0, 0)
    from resource import RUSAGE_SELF, getrusage

    unit = 1 if sys.platform == "darwin" else 1024
    return Memory(getrusage(RUSAGE_SELF).ru_maxrss * unit, 0, 0)


def allowed_growth(asked: int | None) -> Memory:
    """`asked` can exceed what the machine has free, since it may swap, but no enforced limit."""
    resident = usable(free_on_machine()) if asked is None else asked
    return Memory(min(resident, usable(free_in_cgroups())), *map(usable, free_under_rlimits()))


def usable(free: float) -> float:
    return max(0, min(USABLE_SHARE * free, free - LEAST_SPARE))


def free_under_rlimits() -> tuple[float, float]:
    """Of mapped memory, and of data."""
    if sys.platform != "linux":
        return math.inf, math.inf
    from resource import RLIM_INFINITY, RLIMIT_AS, RLIMIT_DATA, getrlimit

    limits = (getrlimit(which)[0] for which in (RLIMIT_AS, RLIMIT_DATA))
    mapped, data = (math.inf if limit == RLIM_INFINITY else limit for limit in limits)
    now = held()
    return mapped - now.mapped, data - now.data


def free_on_machine() -> float:
    with suppress(OSError, KeyError, ValueError):
        return 1024 * _table(Path("/proc/meminfo"))["MemAvailable:"]
    with suppress(AttributeError, OSError, ValueError):
        return os.sysconf("SC_PHYS_PAGES") * mmap.PAGESIZE - held().resident
    return math.inf


def free_in_cgroups(root: Path = Path("/")) -> float:
    with suppress(OSError, ValueError):
        return min(_free_in_each_cgroup(root), default=math.inf)
    return math.inf


def _free_in_each_cgroup(root: Path) -> Iterator[int]:
    """Those above the process's own count too. A container may see only the topmost."""
    for line in (root / "proc/self/cgroup").read_text().splitlines():
        _, controllers, path = line.split(":", 2)
        mount, limit, usage, reclaimable = CGROUP_V1 if controllers else CGROUP_V2
        own = Path(path.lstrip("/"))
        for group in (own, *own.parents) if mount in controllers.split(",") else ():
            folder = root / "sys/fs/cgroup" / mount / group
            with suppress(OSError, ValueError):  # no limit is spelt `max`
                free = int((folder / limit).read_text()) - int((folder / usage).read_text())
                yield free + _table(folder / "memory.stat").get(reclaimable, 0)


def _table(path: Path) -> dict[str, int]:
    return {name: int(value) for name, value, *_ in map(str.split, path.read_text().splitlines())}
