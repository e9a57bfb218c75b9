"""The cache folder, which holds built code, designs and wind files."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path


def cache_folder() -> Path:
    if chosen := os.environ.get("WINDFTC_CACHE"):
        return Path(chosen).absolute()
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "windftc"


def cached(kind: str, key: Iterable[str | Path], make: Callable[[Path, Path], None]) -> Path:
    """Return the cache's folder for `key`, in which a path stands for its file's contents.

    If it is missing, `make(scratch, final)` fills a scratch folder, which then takes its place.
    So a folder that exists is whole, and processes that want the same one make it once.
    """
    digest = hashlib.sha256()
    for item in key:
        digest.update((item.read_bytes() if isinstance(item, Path) else item.encode()) + b"\0")
    final = cache_folder() / kind / digest.hexdigest()[:16]
    if not final.exists():
        from filelock import FileLock

        final.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(final.with_suffix(".lock")):
            if not final.exists():
                with tempfile.TemporaryDirectory(dir=final.parent) as parent:
                    scratch = Path(parent, "entry")
                    scratch.mkdir()
                    make(scratch, final)
                    scratch.rename(final)
    return final
