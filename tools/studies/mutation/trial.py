"""Runs an area's tests in the scratch copy, with or without a mutant in it."""

import contextlib
import importlib
import math
import multiprocessing
import os
import pickle
import resource
import signal
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal

import pytest

from .mutants import AREAS, KEY_TESTS, Mutant, sources_of
from .plugins import Selection, Survey
from .scratch import Scratch

Outcome = Literal["caught", "survived", "undecided"]

# Imported once and shared by fork, since they take longer than most mutants live.
LIBRARIES = ("hypothesis.strategies", "jinja2", "pandas", "pydantic.main", "scipy.stats", "yaml")
# A mutant may loop for ever. The limit is on CPU time, which a busy machine does not use up.
CPU_FACTOR, CPU_MARGIN = 3.0, 10.0  # times what the sound code takes; s
SURVEY_LIMIT = 1200  # s of CPU, for the sound code
PATIENCE = 20.0  # times the limit, by the clock; a run that is still waiting proves nothing
MEMORY = 8 << 30  # bytes


class Trial:
    """The tests of one area. They must pass on the sound code."""

    def __init__(self, area: str, scratch: Scratch) -> None:
        for library in LIBRARIES:
            importlib.import_module(library)
        self.area, self.scratch = area, scratch
        self.log = scratch.folder / "pytest.log"
        survey = self._in_child(self._survey, SURVEY_LIMIT)
        if not isinstance(survey, Survey):
            output = self.log.read_text(encoding="utf-8")
            raise SystemExit(f"The tests of {area} do not pass without a mutant.\n{output}")
        self.survey = survey

    def judge(self, mutant: Mutant) -> Outcome:
        tests = self.survey.tests_of(self.scratch.root / mutant.path, mutant.statement)
        if not tests:
            return "survived"
        limit = CPU_FACTOR * sum(self.survey.durations[test] for test in tests) + CPU_MARGIN
        sound = self.scratch.read(mutant.path)
        self.scratch.write(mutant.path, mutant.applied_to(sound))
        try:
            outcome: Outcome = self._in_child(lambda: self._try(tests), math.ceil(limit))
        finally:
            self.scratch.write(mutant.path, sound)
        return outcome

    def _survey(self) -> Survey | None:
        files = sorted(map(str, Path().glob(AREAS[self.area].tests)))
        survey = Survey()
        survey.start(sources_of(self.area, self.scratch.root))
        is_green = bool(files) and _pytest([*files, *KEY_TESTS], survey) == pytest.ExitCode.OK
        if is_green and not Path(sys.modules["windftc"].__path__[0]).is_relative_to(Path.cwd()):
            raise RuntimeError("the tests have imported another windftc than the copy.")
        return survey if is_green else None

    def _try(self, tests: list[str]) -> Outcome:
        selection = Selection(tests)
        status = _pytest(sorted({test.partition("::")[0] for test in tests}), selection)
        if status == pytest.ExitCode.OK:
            return "survived"
        if status == pytest.ExitCode.USAGE_ERROR:  # conftest.py has imported the mutant, and failed
            return "caught"
        return "caught" if any("Timeout" not in name for name in selection.errors) else "undecided"

    def _in_child(self, work: Callable[[], Any], limit: int) -> Any:
        """Return what `work` returns, or the outcome of a mutant that keeps it from returning."""
        result = self.scratch.folder / "result.pickle"
        result.unlink(missing_ok=True)

        def run() -> None:
            os.setsid()
            with self.log.open("w") as log:
                os.dup2(log.fileno(), 1)
                os.dup2(log.fileno(), 2)
            resource.setrlimit(resource.RLIMIT_CPU, (limit, limit + 5))
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            self.scratch.enter()
            result.write_bytes(pickle.dumps(work()))

        child = multiprocessing.get_context("fork").Process(target=run)
        child.start()
        assert child.pid is not None
        try:
            child.join(PATIENCE * limit)
            status = child.exitcode
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGKILL)  # with the simulations that it started
            child.join()
        if status == -signal.SIGXCPU:
            return "caught"
        return pickle.loads(result.read_bytes()) if status == 0 else "undecided"


def _pytest(files: list[str], plugin: object) -> int:
    options = [
        "-xq",
        "--tb=line",
        "--disable-warnings",
        "-pno:cacheprovider",
        "--basetemp=../temporary",
    ]
    return pytest.main([*options, *files], [plugin])
