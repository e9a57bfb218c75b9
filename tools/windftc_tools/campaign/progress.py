"""Shows how far a campaign has come, and how long it will take."""

import math
import sys
import time
from collections.abc import Callable
from datetime import timedelta

LOG_PERIOD = 30.0  # s between lines, where a line cannot be written over


class Progress:
    """One line on a terminal, and a line now and then in a batch job's log or a notebook."""

    def __init__(self, total: int, done: int, clock: Callable[[], float] = time.monotonic) -> None:
        self.total = total
        self.done_before = self.done = done
        self.failed = 0
        self.clock = clock
        self.started = clock()
        self.shown = -math.inf
        self.is_terminal = sys.stderr.isatty()

    def advance(self, failed: bool) -> None:
        self.done += 1
        self.failed += failed
        if self.is_terminal or self.done == self.total or self.clock() - self.shown >= LOG_PERIOD:
            self.shown = self.clock()
            self._write(self.line(), stays=self.done == self.total)

    def say(self, text: str) -> None:
        self._write(text, stays=True)

    def line(self) -> str:
        elapsed = self.clock() - self.started
        left = elapsed / (self.done - self.done_before) * (self.total - self.done)
        failed = f", {self.failed} failed" if self.failed else ""
        estimate = f", about {timedelta(seconds=round(left))} left" if left else ""
        return (
            f"{self.done:,} of {self.total:,} runs ({self.done * 100 // self.total}%){failed}, "
            f"in {timedelta(seconds=round(elapsed))}{estimate}"
        )

    def _write(self, text: str, stays: bool) -> None:
        erase = "\x1b[K" if self.is_terminal else ""
        end = "\r" if self.is_terminal and not stays else "\n"
        print(text + erase, end=end, file=sys.stderr, flush=True)
