"""Feeds arrays to a case's diagnosers, in the compiled code where the library is built.

>>> with Worker() as worker:
...     feed = Feed(worker, case, 0.05)
...     log = feed.run({"PitchDem1": demand, "PitchMeas1": pitch})  # in SI; the rest are 0
...     feed.cut()  # the next row follows a gap
...     learnt = feed.checkpoints()
"""

import contextlib
import pickle
import subprocess
import sys
from collections.abc import Collection, Mapping, Sequence
from typing import Any, Self

import numpy as np

from windftc.case.schema import ControllerCase
from windftc.core.errors import WindftcError
from windftc.core.signals import ALL_PLACES
from windftc.diagnosis.playback import INPUTS
from windftc_discon.compiled import compiled_packages
from windftc_discon.playback import Playbacks
from windftc_tools.arrays import Array

# The parent answers an interrupt, and then ends this process.
SERVE = """
import signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
sys.path.insert(0, sys.argv[1])
from windftc_discon.playback import serve
serve()
"""


class NotFinite(WindftcError):
    def __init__(self, row: int) -> None:
        super().__init__(f"a diagnoser's result is not finite in row {row}.")
        self.row = row


class Worker:
    """Where the banks live: in a process with the compiled code if `may_compile`, or else here."""

    def __init__(self, may_compile: bool = True) -> None:
        self.here = Playbacks()
        self.process = None
        if may_compile and (folder := compiled_packages()) is not None:
            command = [sys.executable, "-P", "-c", SERVE, str(folder)]
            self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self.process is not None:
            with contextlib.suppress(BrokenPipeError), self.process:
                self.process.kill()

    def call(self, method: str, *arguments: object) -> Any:
        if self.process is None:
            return getattr(self.here, method)(*arguments)
        assert self.process.stdin and self.process.stdout
        try:
            pickle.dump((method, arguments), self.process.stdin)
            self.process.stdin.flush()
            result, error = pickle.load(self.process.stdout)
        except (BrokenPipeError, EOFError, pickle.UnpicklingError):
            raise WindftcError(
                f"the diagnosers' process ended with status {self.process.wait()}. "
                "To replay without it, set WINDFTC_COMPILED=0."
            ) from None
        if error is not None:
            raise error
        return result


class Feed:
    """One bank of `case.diagnosis`, which takes a row every `step` seconds."""

    def __init__(self, worker: Worker, case: ControllerCase, step: float) -> None:
        self.worker = worker
        keys = {key: getattr(case, key) for key in ControllerCase.model_fields}
        self.number: int = worker.call("add", ControllerCase.model_construct(**keys), step)
        self.channels: list[tuple[str, str]] = worker.call("channels", self.number)

    def cut(self) -> None:
        """Say that the next row follows a gap, or that a record begins in mid-motion."""
        self.worker.call("cut", self.number)

    def limit(self, places: Sequence[Collection[str]]) -> None:
        """Say which of `ALL_PLACES` each diagnoser may judge from now on."""
        self.worker.call("limit", self.number, [[p in each for p in ALL_PLACES] for each in places])

    def run(self, columns: Mapping[str, Array]) -> Array:
        """Take some of `INPUTS`, in SI. Return the log, with a column for each of `channels`."""
        if unknown := columns.keys() - INPUTS:
            raise ValueError(f"no diagnoser reads {min(unknown)}")
        (rows,) = {len(values) for values in columns.values()}
        packed = {name: np.asarray(values, float).tobytes() for name, values in columns.items()}
        logged = self.worker.call("run", self.number, rows, packed)
        if isinstance(logged, int):
            raise NotFinite(logged)
        table = np.frombuffer(logged).reshape(rows, len(self.channels))
        if not (is_finite := np.isfinite(table).all(axis=1)).all():
            raise NotFinite(int(is_finite.argmin()))
        return table

    def checkpoints(self) -> list[Any]:
        """Return each diagnoser's `to_checkpoint()`."""
        return list(self.worker.call("checkpoints", self.number))

    def copy(self, original: "Feed") -> None:
        self.worker.call("copy", self.number, original.number)
