"""Draws the larger tables of docs/results. It reads their figures from the pages themselves.

python -m tools.studies.result_pictures
"""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from windftc_tools.report.palette import LINES, RUNS

RESULTS = Path(__file__).parents[2] / "docs" / "results"
GREY = RUNS[0]

Row = dict[str, str]


def table(page: str, after: str) -> list[Row]:
    """Return the first table that follows these words."""
    text = (RESULTS / page).read_text(encoding="utf-8")
    lines = re.findall(r"(?:^\|.*\n)+", text[text.index(after) :], re.M)[0].splitlines()
    header, _, *rows = ([cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines)
    return [dict(zip(header, row, strict=True)) for row in rows]


def numbers(cell: str) -> list[float]:
    return [float(word) for word in re.findall(r"[-+]?\d+\.?\d*", cell)]


def panels(count: int, height: float, title: str) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(9, height), layout="constrained")
    figure.suptitle(title, fontsize=11)
    axes = list(figure.subplots(1, count, sharey=True, squeeze=False)[0])
    for panel in axes:
        panel.grid(alpha=0.25)
        panel.set_axisbelow(True)
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def name_rows(panel: Axes, names: Sequence[str]) -> None:
    panel.set_yticks(range(len(names)), names)
    panel.set_ylim(len(names) - 0.5, -0.5)


def save(figure: Figure, name: str) -> None:
    handles, labels = figure.axes[0].get_legend_handles_labels()
    if labels:
        figure.legend(handles, labels, loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(RESULTS / name, dpi=100, metadata={"Software": None})


def barge() -> None:
    rows = table("laws.md", "## The barge")[1:]
    titles = {
        "JP1, MJ": "Power error",
        "σ platform pitch, deg": "Platform pitching",
        "Tower-base DEL, kN·m": "Tower fatigue",
        "Shaft DEL, kN·m": "Shaft fatigue",
        "Pitch travel, deg": "Pitch travel",
    }
    title = (
        "Change from the baseline on the barge, in OpenFAST. A dot is a seed, and less is better"
    )
    figure, axes = panels(len(titles), 3, title)
    for panel, (column, name) in zip(axes, titles.items(), strict=True):
        for index, row in enumerate(rows):
            changes = numbers(row[column])
            panel.barh(index, np.mean(changes), 0.6, color=LINES[1 if sum(changes) > 0 else 0])
            panel.plot(changes, [index] * len(changes), "k.", ms=4)
        panel.axvline(0, color="black", lw=0.8)
        panel.set_xlabel(f"{name}, %")
    name_rows(axes[0], [row["Law"] for row in rows])
    save(figure, "barge.png")


def hysteresis() -> None:
    rows = table("laws.md", "Table 7.3, with")
    figure, axes = panels(2, 3.4, "The power error JP1, as a multiple of the baseline's")
    for panel, law in zip(axes, dict.fromkeys(row["Law"] for row in rows), strict=True):
        f, ours, theirs = np.transpose(
            [[float(row["f"]), *numbers(row["JP1"])] for row in rows if row["Law"] == law]
        )
        panel.plot(f, ours, "o-", color=LINES[0], label="Ours, in OpenFAST")
        panel.plot(f, theirs, "s-", color=GREY, label="The thesis")
        panel.axhline(1, color="black", lw=0.8)
        panel.set(yscale="log", xlabel=f"Narrowing f, for the {law}", xticks=f)
    axes[0].set_yticks(ticks := [0.5, 1, 2, 5, 10, 20, 50], list(map(str, ticks)))
    save(figure, "hysteresis.png")


def peaks() -> None:
    rows = table("engines.md", "## Peak loads")
    figure, (panel,) = panels(1, 4.6, "The built-in engine's peak moments against OpenFAST's")
    panel.axvspan(-10, 10, color=GREY, alpha=0.12, lw=0)
    panel.axvline(0, color="black", lw=0.8)
    for column, colour, mark in zip(("Blade root", "Hub", "Tower base"), LINES, "os^", strict=True):
        errors = [numbers(row[column])[1] for row in rows]
        panel.plot(errors, range(len(rows)), mark, color=colour, label=column)
    name_rows(panel, [f"{row['Event']} ({row['Turbine']})" for row in rows])
    panel.set_xlabel("Error, %")
    save(figure, "peaks.png")


def benchmark() -> None:
    rows = table("benchmark.md", "## Delays")
    figure, axes = panels(2, 3.8, "Median delays on the benchmark, over 100 seeds")
    places = np.arange(len(rows))
    for panel, stage in zip(axes, ("located", "named"), strict=True):
        paper = [float(row["Paper"]) for row in rows]
        panel.plot(paper, places, "|", ms=16, mew=2, color=GREY, label="The paper's one run")
        for name, colour, shift in (("likelihood", LINES[0], -0.15), ("zonotope", LINES[1], 0.15)):
            delays = [numbers(row[f"{name}` {stage}"])[1] for row in rows]
            panel.plot(delays, places + shift, "o", color=colour, label=name)
        panel.set_xscale("symlog", linthresh=0.01, linscale=0.4)
        panel.set_xticks(ticks := [0, 0.01, 0.1, 1, 10, 100], list(map(str, ticks)))
        panel.set(xlabel=f"Seconds until it is {stage}", xlim=(-0.004, 100))
    name_rows(axes[0], [f"Fault {row['Fault']}" for row in rows])
    save(figure, "benchmark.png")


def tolerance() -> None:
    rows = table("real_drives.md", "## Tolerance")
    faults = list(rows[0])[1:]
    title = "Share of a fault's pitch error that is removed: physical drives, built-in engine"
    figure, axes = panels(2, 3.8, title)
    groups = {"With collective pitch": rows[1:4], "With IPC": rows[5:]}
    for panel, (label, group) in zip(axes, groups.items(), strict=True):
        for index, row in enumerate(group):
            places = np.arange(len(faults)) + 0.27 * (index - (len(group) - 1) / 2)
            cuts = [numbers(row[fault])[0] for fault in faults]
            panel.barh(places, cuts, 0.25, color=LINES[index], label=row[""])
        panel.axvline(0, color="black", lw=0.8)
        panel.set(xlabel=f"{label}: median, %", xlim=(-15, 100))
    name_rows(axes[0], faults)
    save(figure, "tolerance.png")


def production() -> None:
    rows = table("production.md", "## The 5 MW turbine at each wind")
    winds = [float(row["m/s"]) for row in rows if row["m/s"]]
    titles = {
        "Power, kW": "Power",
        "σ speed, %": "σ of speed",
        "Blade DEL": "Blade fatigue",
        "Shaft DEL": "Shaft fatigue",
        "Tower DEL": "Tower fatigue",
    }
    figure, axes = panels(len(titles), 3.4, "Change from ROSCO on the 5 MW turbine, in OpenFAST")
    for panel, (column, name) in zip(axes, titles.items(), strict=True):
        for law, colour in (("baseline", GREY), ("production", LINES[0])):
            changes = [numbers(row[column])[0] for row in rows if row["Law"] == law]
            panel.plot(winds, changes, "o-", color=colour, label=law)
        panel.axhline(0, color="black", lw=0.8)
        panel.set(title=name, xlabel="Wind, m/s", xticks=winds)
    axes[0].set_ylabel("%")
    save(figure, "production.png")


if __name__ == "__main__":
    for draw in (barge, hysteresis, peaks, benchmark, tolerance, production):
        draw()
