"""Asks conda-forge through py-rattler, in the process that `conda_forge.py` starts.

It is given a folder to work in, and a request in JSON. It ends with its answer in `answer.json`, or
with status 1 and the reason.
"""

import asyncio
import contextlib
import json
import os
import sys
from collections.abc import Coroutine
from pathlib import Path
from typing import Any, NoReturn

from rattler import Channel, ChannelConfig, Client, Gateway, Subdir, VirtualPackage, install, solve


async def answer(request: dict[str, Any], folder: Path) -> list[str]:
    """List the versions of a `package`, or else install `specs` into a `prefix`."""
    alias = os.environ.get("CONDA_CHANNEL_ALIAS", "").rstrip("/")
    channels = [Channel("conda-forge", ChannelConfig(f"{alias}/") if alias else None)]
    client = Client.default_client()
    gateway = Gateway(folder / "index", client=client)
    if package := request.get("package"):
        found = await gateway.query(channels, [Subdir.current(), "noarch"], [package], False)
        return [str(record.version) for records in found for record in records]
    system = VirtualPackage.detect(cache_dir=folder / "system")
    records = await solve(channels, request["specs"], gateway, virtual_packages=system)
    await install(
        records, request["prefix"], folder / "packages", show_progress=False, client=client
    )
    return []


async def while_it_grows(work: Coroutine[Any, Any, list[str]], folder: Path, wait: float) -> Any:
    """Give up on a download that stalls. rattler's own time limit would end a slow one too."""
    task, size = asyncio.create_task(work), size_of(folder)
    while not (await asyncio.wait([task], timeout=wait))[0]:
        before, size = size, size_of(folder)
        if size == before:
            end(1, f"Nothing has arrived for {wait:g} s.")
    return task.result()


def size_of(folder: Path) -> int:
    size = 0
    for parent, _, names in os.walk(folder):
        for name in names:
            with contextlib.suppress(OSError):  # it has just been moved
                size += os.lstat(Path(parent, name)).st_size
    return size


def end(status: int, reason: str = "") -> NoReturn:
    """Leave at once, since rattler's threads may still be at work while Python shuts down."""
    print(reason, flush=True)
    os._exit(status)


if __name__ == "__main__":
    home, asked = Path(sys.argv[1]), json.loads(sys.argv[2])
    try:
        result = asyncio.run(while_it_grows(answer(asked, home), home, asked["patience"]))
        (home / "answer.json").write_text(json.dumps(result), encoding="ascii")
    except Exception as error:  # rattler's have no other base
        end(1, str(error))
    end(0)
