"""The cache folder, which holds built code, designs and wind files, up to a limit."""

import contextlib
import fcntl
import hashlib
import math
import os
import shutil
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from windftc.core.errors import WindftcError

DEFAULT_LIMIT = 5.0  # GB, or some 350 winds of the default case
# A file in each entry that may be dropped. It holds the entry's size, and its time is the last use.
STAMP = "last-used"
GRACE = 600.0  # s after its last use for which an entry stays, so that a process can hand it on
MOST_HELD = 100  # a process holds the entries of its latest requests, each with an open file
UNFINISHED = ".unfinished-"

Maker = Callable[[Path, Path], None]

_held: deque[int] = deque()


def cache_folder() -> Path:
    if chosen := os.environ.get("WINDFTC_CACHE"):
        return Path(chosen).expanduser().absolute()
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute() / "windftc"


def cache_limit() -> float:
    """Return the most bytes that the entries may take together."""
    text = os.environ.get("WINDFTC_CACHE_GB", "").strip()
    try:
        gigabytes = float(text or DEFAULT_LIMIT)
    except ValueError:
        gigabytes = math.nan
    if not gigabytes >= 0.0:
        raise WindftcError(
            f"WINDFTC_CACHE_GB is '{text}'. It must be a number of gigabytes, as 20."
        )
    return 1e9 * gigabytes


def cache_size() -> int:
    """Return the bytes that count toward the limit."""
    return sum(size for _, size, _ in _stamped_entries())


def entry_for(kind: str, key: Iterable[str | Path]) -> Path:
    """Return where the cache keeps `key`, in which a path stands for its file's contents."""
    digest = hashlib.sha256()
    for item in key:
        digest.update((item.read_bytes() if isinstance(item, Path) else os.fsencode(item)) + b"\0")
    return cache_folder() / kind / digest.hexdigest()[:16]


def cached(kind: str, key: Iterable[str | Path], make: Maker, for_good: bool = False) -> Path:
    """Return the cache's folder for `key`.

    If it is missing, `make(scratch, final)` fills a scratch folder, which then takes its place.
    So a folder that exists is whole, and processes that want the same one make it once.
    Unless it is kept `for_good`, it may later make room for others.
    """
    return provide(entry_for(kind, key), make, for_good)


def provide(final: Path, make: Maker, for_good: bool = False) -> Path:
    """Do as `cached` does, for an entry whose place is known."""
    try:
        while not (final.exists() if for_good else _take(final)):
            limit = cache_limit()
            _fill(final, make, for_good)
            _make_room(limit)
    except OSError as error:
        raise WindftcError(
            f"{final.parent}: cannot add to the cache: {error}. "
            "Make room there, or name another folder in WINDFTC_CACHE."
        ) from None
    return final


def _fill(final: Path, make: Maker, for_good: bool) -> None:
    from filelock import FileLock

    final.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(final.with_suffix(".lock")):
        if final.exists():
            return
        _remove_unfinished(final)
        with _scratch_beside(final) as scratch:
            scratch.mkdir()
            make(scratch, final)
            if not for_good:
                _stamp(scratch)
            scratch.rename(final)


@contextlib.contextmanager
def _scratch_beside(entry: Path) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(
        prefix=entry.name + UNFINISHED, dir=entry.parent, ignore_cleanup_errors=True
    ) as parent:
        yield Path(parent, "entry")


def _remove_unfinished(entry: Path) -> None:
    """Remove what a killed process left. The caller holds the entry's lock."""
    for abandoned in entry.parent.glob(f"{entry.name}{UNFINISHED}*"):
        shutil.rmtree(abandoned, ignore_errors=True)


def _stamp(entry: Path) -> None:
    size = sum(path.lstat().st_size for path in entry.rglob("*"))
    (entry / STAMP).write_text(str(size), encoding="ascii")


def _take(entry: Path) -> bool:
    """Say whether the entry is there, and keep it there while this process may be using it."""
    with contextlib.suppress(OSError):  # a read-only cache serves as it is
        _held.append(_lock(entry, fcntl.LOCK_SH))
        if len(_held) > MOST_HELD:
            os.close(_held.popleft())
        try:
            os.utime(entry / STAMP)
        except FileNotFoundError:  # an earlier release made it
            _stamp(entry)
    return entry.exists()


def _lock(entry: Path, how: int) -> int:
    """Return an open file with the lock. Users share it, and no entry that has one is dropped."""
    descriptor = os.open(entry, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, how)
    except BlockingIOError:
        os.close(descriptor)
        raise
    except OSError:  # some network file systems cannot lock a folder, which leaves `GRACE`
        pass
    return descriptor


def _stamped_entries() -> Iterator[tuple[float, int, Path]]:
    """Yield each entry's last use, size and path. Nothing without a stamp is ever dropped."""
    for stamp in cache_folder().glob(f"*/{'[0-9a-f]' * 16}/{STAMP}"):
        with contextlib.suppress(OSError, ValueError):
            yield stamp.stat().st_mtime, int(stamp.read_bytes()), stamp.parent


def _make_room(limit: float) -> None:
    """Drop the entries that have gone unused the longest, until the rest fit."""
    from filelock import FileLock

    for scratch in cache_folder().glob(f"*/{'[0-9a-f]' * 16}{UNFINISHED}*"):
        entry = scratch.with_suffix("")
        with contextlib.suppress(OSError), FileLock(entry.with_suffix(".lock"), timeout=0):
            _remove_unfinished(entry)
    entries = sorted(_stamped_entries())
    excess = sum(size for _, size, _ in entries) - limit
    for _, size, entry in entries:
        if excess <= 0:
            break
        with contextlib.suppress(OSError):  # it is in use, or another process has dropped it
            excess -= size if _drop(entry) else 0


def _drop(entry: Path) -> bool:
    descriptor = _lock(entry, fcntl.LOCK_EX | fcntl.LOCK_NB)
    try:
        if time.time() - (entry / STAMP).stat().st_mtime < GRACE:
            return False
        with _scratch_beside(entry) as dropped:  # so that no half of it is left in place
            entry.rename(dropped)
        return True
    finally:
        os.close(descriptor)
