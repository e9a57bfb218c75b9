"""All that a load set has found, and the files of tables that hold it."""

from dataclasses import dataclass, field
from pathlib import Path

from windftc_tools.campaign.store import TABLE
from windftc_tools.campaign.task import Software
from windftc_tools.loads.dlcs import DLCS
from windftc_tools.loads.extremes import Extreme, extremes_by_dlc, worst
from windftc_tools.loads.lifetime import annual_energy, lifetime_fatigue, power_curve
from windftc_tools.loads.measure import RESULTANT, SECTIONS, drivers, unit_of
from windftc_tools.loads.outcomes import Outcome
from windftc_tools.loads.plan import Plan
from windftc_tools.system.files import csv_file

EXTREMES, FATIGUE, ENERGY = "extremes.csv", "fatigue.csv", "energy.csv"


class Findings:
    """One controller's."""

    def __init__(self, outcomes: list[Outcome], plan: Plan) -> None:
        self.outcomes = outcomes
        self.by_dlc = extremes_by_dlc(outcomes)
        self.extremes = {driver: worst(each.values()) for driver, each in self.by_dlc.items()}
        self.fatigue = lifetime_fatigue(outcomes, plan.settings.lifetime)
        self.power = power_curve(outcomes)
        self.energy = annual_energy(self.power, plan.settings.wind) if self.power else None


@dataclass
class LoadResults:
    plan: Plan
    folder: Path
    software: Software
    controllers: dict[str, Findings]
    confirmed_by: Software | None = None
    confirmations: dict[Outcome, Outcome] = field(default_factory=dict)  # OpenFAST's, by our run

    @property
    def outcomes(self) -> list[Outcome]:
        return [run for each in self.controllers.values() for run in each.outcomes]

    @property
    def failures(self) -> list[Outcome]:
        return [run for run in (*self.outcomes, *self.confirmations.values()) if not run.summary]

    @property
    def flawed(self) -> list[Outcome]:
        runs = (*self.outcomes, *self.confirmations.values())
        return [run for run in runs if run.summary and run.flaw]

    @property
    def productions(self) -> list[Outcome]:
        """The finished runs in which nothing calls for a stop."""
        runs = (*self.outcomes, *self.confirmations.values())
        return [run for run in runs if run.summary and run.entry.situation.should_produce]

    @property
    def trips(self) -> list[Outcome]:
        return [run for run in self.productions if run.stop]

    def driving_runs(self) -> list[Outcome]:
        tables = (each.extremes.values() for each in self.controllers.values())
        return list(dict.fromkeys(extreme.run for table in tables for extreme in table))

    def in_openfast(self, extreme: Extreme) -> float | None:
        """Return the peak of the same run in OpenFAST, without the safety factor."""
        again = self.confirmations.get(extreme.run)
        return again.peak(extreme.driver) if again and again.summary else None

    def write_tables(self) -> None:
        self._write_runs()
        self._write_extremes()
        header = ["controller", "section", "load", "unit", "slope", "equivalent_load"]
        dlcs = [name for name in sorted(self.plan.settings.dlcs) if not DLCS[name].factor]
        with csv_file(self.folder / FATIGUE, [*header, *(f"share_{n}" for n in dlcs)]) as add:
            for name, found in self.controllers.items():
                for (section, load), each in found.fatigue.items():
                    shares = (each.shares[dlc] for dlc in dlcs)
                    add([name, section, load, unit_of(load), each.slope, each.load, *shares])
        header = ["controller", "wind_speed", "share_of_time", "power_kw", "energy_mwh"]
        site = self.plan.settings.wind
        with csv_file(self.folder / ENERGY, header) as add:
            for name, found in self.controllers.items():
                for speed, kw in found.power.items():
                    add([name, speed, site.share(speed), kw, annual_energy({speed: kw}, site)])

    def _write_runs(self) -> None:
        header = ["controller", "dlc", "wind_speed", "situation", "case", "seed", "failed", "flaw"]
        header += ["stopped_at", "stopped_by", "power_kw", "top_speed_rpm"]
        header += [*(driver.key for driver in drivers()), "event_azimuth_deg"]
        with csv_file(self.folder / TABLE, header) as add:
            for run in self.outcomes:
                entry, each = run.entry, run.entry.situation
                row: list[object] = [entry.controller, entry.dlc, each.speed]
                row += [each.group or each.detail, run.key, run.seed, int(not run.summary)]
                if run.summary:
                    row += [run.flaw, *(run.stop or (None, None))]
                    row += [run.summary["power"], run.summary["top_speed"]]
                    row += [*map(run.peak, drivers()), run.azimuth]
                add(row)

    def _write_extremes(self) -> None:
        loads = [RESULTANT, *dict.fromkeys(n for s in SECTIONS.values() for n in s.loads)]
        header = ["controller", "section", "load", "extreme", "unit", "dlc", "drives", "design"]
        header += ["factor", "characteristic", "run", "case", "seed", "time", "blade"]
        header += ["run_peak", "openfast_peak", *(f"with_{load}" for load in loads)]
        with csv_file(self.folder / EXTREMES, header) as add:
            for name, found in self.controllers.items():
                for driver, by_dlc in found.by_dlc.items():
                    for dlc, each in by_dlc.items():
                        run, at = each.run, each.run.extreme(driver)
                        row: list[object] = [name, *driver, unit_of(driver.load), dlc]
                        row += [int(each is found.extremes[driver]), each.design, each.factor]
                        row += [each.characteristic, run.entry.label, run.key, run.seed]
                        row += [at["time"], at["blade"], run.peak(driver), self.in_openfast(each)]
                        add([*row, *map(each.simultaneous.get, loads)])
