"""Runs of a load set that were never simulated, with figures that a test chooses."""

from pathlib import Path

from windftc_tools.campaign.task import Software
from windftc_tools.loads.measure import SECTIONS, drivers
from windftc_tools.loads.outcomes import Outcome
from windftc_tools.loads.results import Findings, LoadResults

RUNNING = {"at": 0.0, "state": "production", "cause": None}
# Two bins, at 11 and 13 m/s.
TWO_BINS = "wind: {cut_in: 10, rated: 12, cut_out: 14}\n"


def stop(at, cause="overspeed"):
    return {"at": at, "state": "emergency stop", "cause": cause}


def summary(peak=1.0, damage=(1.0,), **changes):
    """Each load reaches `peak` either way, and the others of its section are then half of that."""

    def extreme(driver):
        loads = dict.fromkeys(["resultant", *SECTIONS[driver.section].loads], peak / 2)
        blade = 2 if driver.section == "Blade root" else None
        return {"time": 47.3, "blade": blade, "loads": loads | {driver.load: driver.sign * peak}}

    loads = [f"{name}/{load}" for name, section in SECTIONS.items() for load in section.loads]
    return {
        "engine": "builtin",
        "power": 1000.0,
        "top_speed": 12.1,
        "azimuth": 0.0,
        "states": [RUNNING],
        "extremes": {driver.key: extreme(driver) for driver in drivers()},
        "damage": dict.fromkeys(loads, damage),
    } | changes


def made_up(plan, figures=lambda entry, number: {}):
    """`figures` gives the arguments of `summary`, or None for a run that failed.

    It is told which of the wind's seeds a run has, from 1.
    """
    log = plan.path.with_name("seed.log")
    log.write_text("It blew up.\n\nThe rest of the log.")
    return [
        Outcome(entry, "key", seed, {} if chosen is None else summary(**chosen), log)
        for entry in plan.entries
        for seed in entry.seeds
        for chosen in [figures(entry, seed % 100)]
    ]


def results_of(plan, figures=lambda entry, number: {}):
    runs = made_up(plan, figures)
    findings = {
        name: Findings([run for run in runs if run.entry.controller == name], plan)
        for name in plan.controllers
    }
    return LoadResults(plan, plan.path.parent, Software("builtin", "1"), findings)


def confirm(results, run, again):
    """`again` is the run's summary in OpenFAST."""
    results.confirmed_by = Software("openfast", "5.0.0")
    results.confirmations[run] = Outcome(run.entry, "key", run.seed, again, Path(run.log))
