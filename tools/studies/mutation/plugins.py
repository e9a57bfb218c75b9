"""Two plugins of pytest: one learns what each test runs, and one runs chosen tests."""

import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

import coverage
import pytest

SHARED = ""  # the context of what runs at import, or in a fixture, which other tests may then use
STARTS_A_PROCESS = {"subprocess.Popen", "os.fork", "os.posix_spawn"}  # audit events


class Survey:
    """Times the tests that need no OpenFAST, and notes the lines that each runs."""

    def __init__(self) -> None:
        self.durations: dict[str, float] = defaultdict(float)
        self.tests_by_line: dict[Path, dict[int, list[str]]] = {}
        self.unseen: set[str] = set()  # tests that start a process, which may run any line

    def start(self, sources: list[Path]) -> None:
        self._test = SHARED
        self._tracer = coverage.Coverage(None, config_file=False, include=map(str, sources))
        self._tracer.set_option("run:core", "ctrace")  # the other cores know no contexts
        self._tracer.start()
        sys.addaudithook(self._hear)

    def _hear(self, event: str, _: tuple[Any, ...]) -> None:
        if event in STARTS_A_PROCESS:
            self.unseen.add(self._test)

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        items[:] = [item for item in items if not item.get_closest_marker("openfast")]

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        self._test = item.nodeid
        self._tracer.switch_context(SHARED)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_call(self, item: pytest.Item) -> None:
        self._tracer.switch_context(item.nodeid)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self.durations[report.nodeid] += report.duration

    def pytest_sessionfinish(self) -> None:
        self._tracer.stop()
        data = self._tracer.get_data()
        self.tests_by_line = {Path(f): data.contexts_by_lineno(f) for f in data.measured_files()}
        del self._tracer  # what is left goes to the parent process

    def tests_of(self, path: Path, lines: range) -> list[str]:
        """List the tests that may run any of these lines, the quickest first."""
        by_line = self.tests_by_line.get(path, {})
        seen = {test for line in lines for test in by_line.get(line, [])}
        tests = [t for t in self.durations if SHARED in seen or t in seen or t in self.unseen]
        return sorted(tests, key=self.durations.__getitem__)


class Selection:
    """Runs the given tests in their order, and notes the errors."""

    def __init__(self, tests: list[str]) -> None:
        self.tests = tests
        self.errors: list[str] = []

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        by_name = {item.nodeid: item for item in items}
        items[:] = [by_name[name] for name in self.tests if name in by_name]

    def pytest_exception_interact(self, call: pytest.CallInfo[Any]) -> None:
        self.errors.append(call.excinfo.typename if call.excinfo else "")
