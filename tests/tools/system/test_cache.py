"""The cache: whole entries, made once, and within a limit."""

import os
import subprocess
import sys
import time

import pytest

from windftc.core import cache as module
from windftc.core.cache import GRACE, STAMP, cache_size, cached
from windftc.core.errors import WindftcError

# Makes one entry. It says when it has begun, and goes on when its input ends.
FILL = """
import sys
from windftc.core.cache import cached
def make(folder, _):
    (folder / "part").write_text("first half")
    print("making", flush=True)
    sys.stdin.read()
    (folder / "part").write_text("whole")
print("asking", flush=True)
print((cached("kind", ["key"], make) / "part").read_text())
"""


def start_filling():
    command = [sys.executable, "-c", FILL]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    assert process.stdout.readline() == "asking\n"
    return process


def test_processes_that_want_one_entry_make_it_once(cache):
    first = start_filling()
    assert first.stdout.readline() == "making\n"
    second = start_filling()
    assert [process.communicate()[0] for process in (first, second)] == ["whole\n", "whole\n"]


def test_what_a_killed_process_began_is_neither_used_nor_kept(cache):
    with start_filling() as killed:
        assert killed.stdout.readline() == "making\n"
        killed.kill()
    assert start_filling().communicate()[0] == "making\nwhole\n"
    assert [path.read_text() for path in cache.rglob("part")] == ["whole"]


def test_a_full_cache_is_named_and_keeps_nothing(cache):
    def make(folder, _):
        os.symlink("/dev/full", folder / "part")
        (folder / "part").write_text("data")

    with pytest.raises(WindftcError, match=r"a cache/kind: .*No space left.* WINDFTC_CACHE"):
        cached("kind", ["key"], make)
    assert not [path for path in (cache / "kind").iterdir() if path.is_dir()]


def add(name, age=0.0, **options):
    """Add 1,000 bytes, as a process would have that ended `age` seconds ago."""
    entry = cached("kind", [name], lambda to, _: (to / name).write_bytes(bytes(1000)), **options)
    while module._held:
        os.close(module._held.pop())
    for stamp in entry.glob(STAMP):
        os.utime(stamp, (time.time() - age,) * 2)
    return entry


def kept(cache):
    return "".join(sorted(path.name for path in cache.glob("*/*/?")))


def test_the_entries_that_have_gone_unused_the_longest_make_room(cache, monkeypatch):
    monkeypatch.setenv("WINDFTC_CACHE_GB", "3.5e-6")
    for name, days in zip("abc", (3, 2, 1), strict=True):
        add(name, days * 86400)
    add("a", 3600)
    add("d")
    assert (kept(cache), cache_size()) == ("acd", 3000)


def test_libraries_recent_entries_and_other_peoples_folders_stay(cache, monkeypatch):
    monkeypatch.setenv("WINDFTC_CACHE_GB", "0")
    (theirs := cache / "kind" / ("0" * 16)).mkdir(parents=True)
    (theirs / "t").touch()
    add("l", for_good=True), add("r", GRACE / 2), add("o", 2 * GRACE), add("n")
    assert kept(cache) == "lnrt"


def test_an_entry_stays_while_another_process_uses_it(cache, monkeypatch):
    monkeypatch.setenv("WINDFTC_CACHE_GB", "0")
    entry = add("a")
    code = "from windftc.core.cache import cached; print(cached('kind', ['a'], None)); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-uc", code], **pipes) as user:
        user.stdout.readline()
        os.utime(entry / STAMP, (0, 0))
        add("b")
        assert kept(cache) == "ab"
        user.communicate(b"\n")
    add("c")
    assert kept(cache) == "bc"


def test_what_a_killed_process_began_goes_when_any_entry_is_added(cache):
    with start_filling() as maker:
        assert maker.stdout.readline() == "making\n"
        add("a")
        assert len(list(cache.rglob("part"))) == 1
        maker.kill()
    add("b")
    assert not list(cache.rglob("part"))


@pytest.mark.parametrize("limit", ["5 GB", "-1", "nan"])
def test_a_limit_that_is_no_size_is_refused(cache, monkeypatch, limit):
    monkeypatch.setenv("WINDFTC_CACHE_GB", limit)
    with pytest.raises(WindftcError, match=f"WINDFTC_CACHE_GB is '{limit}'"):
        add("a")
