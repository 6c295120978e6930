"""Refusing input that will not fit, before the work of reading it."""

import resource
from contextlib import suppress
from pathlib import Path

from ffp.errors import InputError

_SMALL = 50_000_000  # bytes that are not worth asking about


def check_room(path: Path, needed: int) -> None:
    """`needed` should err on the low side, so that nothing that would fit is refused."""
    if needed > _SMALL and needed > (free := _free_bytes()):
        cause = f"reading it takes over {needed / 1e9:.1f} GB of memory, and {free / 1e9:.1f} GB"
        raise InputError.at(path, None, f"it is too large: {cause} are free")


def _free_bytes() -> int:
    import psutil

    own = psutil.Process().memory_info()
    limits = [psutil.virtual_memory().available + psutil.swap_memory().free]
    for kind, used in ((resource.RLIMIT_AS, own.vms), (resource.RLIMIT_DATA, own.rss)):
        if (cap := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            limits.append(cap - used)
    root = Path("/sys/fs/cgroup")
    files = [root / "memory.max", root / "memory/memory.limit_in_bytes"]
    with suppress(OSError, IndexError):
        group = Path(Path("/proc/self/cgroup").read_text().split("0::/")[1].strip())
        files += [root / each / "memory.max" for each in (group, *group.parents)]
    for file in files:
        with suppress(OSError, ValueError):
            limits.append(int(file.read_text()) - own.rss)
    return max(0, min(limits))
