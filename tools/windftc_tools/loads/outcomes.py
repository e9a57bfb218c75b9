"""The runs of a load set, read back from its folder."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from windftc_tools.campaign.store import Store
from windftc_tools.campaign.table import damaged
from windftc_tools.loads.measure import Driver, drivers
from windftc_tools.loads.plan import Entry
from windftc_tools.scoring import Summary


@dataclass(frozen=True, eq=False)
class Outcome:
    """One run. Its summary is empty if it failed, and `log` then says why."""

    entry: Entry
    key: str
    seed: int
    summary: Summary
    log: Path

    @property
    def label(self) -> str:
        return f"{self.entry.label}, seed {self.seed}"

    def extreme(self, driver: Driver) -> dict[str, Any]:
        return dict(self.summary["extremes"][driver.key])

    def peak(self, driver: Driver) -> float:
        return float(self.summary["extremes"][driver.key]["loads"][driver.load])

    @property
    def stop(self) -> tuple[float, str] | None:
        """The time and the cause of its first stop."""
        stops = (s for s in self.summary["states"] if s["cause"] and s["state"].endswith("stop"))
        return next(((state["at"], state["cause"]) for state in stops), None)

    @property
    def flaw(self) -> str | None:
        """Say why the run does not test what its load case is for, if it does not."""
        situation, states = self.entry.situation, self.summary["states"]
        if situation.command == "start":
            has_started = any(state["state"] == "production" for state in states)
            return None if has_started else "never reached production"
        first = self.entry.case.skip + (situation.event or 0.0)
        if states[0]["state"] != "production" or (self.stop and self.stop[0] < first - 1e-6):
            return "stopped before its event" if situation.event else "stopped in its lead-in"
        return None

    @property
    def azimuth(self) -> float | None:
        """Blade 1's, in degrees, when the event began."""
        return self.summary.get("azimuth") if self.entry.situation.event else None


def read_outcome(store: Store, entry: Entry, key: str, seed: int) -> Outcome:
    path, log = store.summary_path(key, seed), store.log_path(key, seed)
    if not path.exists():
        return Outcome(entry, key, seed, {}, log)
    try:
        outcome = Outcome(entry, key, seed, json.loads(path.read_bytes()), log)
        _ = outcome.flaw, [outcome.peak(driver) for driver in drivers()]
        _ = [outcome.summary[name] for name in ("damage", "power", "top_speed")]
    except (ValueError, LookupError, TypeError) as error:
        raise damaged(path, error) from None
    return outcome
