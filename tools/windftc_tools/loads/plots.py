"""The pictures of a load set: which load case sizes what, and the power curve."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from windftc_tools.loads.dlcs import DLCS
from windftc_tools.loads.measure import RESULTANT, SECTIONS, Driver
from windftc_tools.loads.results import LoadResults
from windftc_tools.report.palette import RUNS
from windftc_tools.report.plots import Picture, as_picture

LEAST_PLACES = 4  # along a panel, so that a few load cases do not get slabs for bars


def draw_loads(results: LoadResults) -> list[Picture]:
    found, pictures = results.controllers.values(), []
    if any(each.extremes for each in found):
        caption = "The resultant moment of each load case, with its safety factor."
        pictures.append(as_picture(_by_load_case(results), "What sizes the turbine", caption))
    if any(each.power for each in found):
        caption = "The mean over DLC 1.2's seeds and yaw errors."
        pictures.append(as_picture(_power_curves(results), "Power curve", caption))
    return pictures


def _by_load_case(results: LoadResults) -> Figure:
    dlcs = [name for name in sorted(results.plan.settings.dlcs) if DLCS[name].factor]
    figure = Figure(figsize=(9, 5.5), layout="constrained")
    width = 0.8 / len(results.controllers)
    for panel, section in zip(figure.subplots(2, 2).flat, SECTIONS, strict=True):
        for index, found in enumerate(results.controllers.values()):
            by_dlc = found.by_dlc.get(Driver(section, RESULTANT, "max"), {})
            loads = [by_dlc[dlc].design / 1000 if dlc in by_dlc else np.nan for dlc in dlcs]
            places = np.arange(len(dlcs)) - 0.4 + (index + 0.5) * width
            panel.bar(places, loads, width, color=RUNS[index + 1])
        panel.set_xticks(range(len(dlcs)), dlcs)
        room = max(LEAST_PLACES - len(dlcs), 0) / 2 + 0.5
        panel.set(title=section, xlabel="DLC", ylabel="MN·m", xlim=(-room, len(dlcs) - 1 + room))
    return _with_legend(figure, figure.axes[0].containers, list(results.controllers))


def _power_curves(results: LoadResults) -> Figure:
    figure = Figure(figsize=(9, 3), layout="constrained")
    panel = figure.subplots()
    for index, found in enumerate(results.controllers.values()):
        panel.plot(list(found.power), list(found.power.values()), "o-", color=RUNS[index + 1])
    panel.set(xlabel="Mean wind, m/s", ylabel="Power, kW", ylim=(0, None))
    return _with_legend(figure, panel.lines, list(results.controllers))


def _with_legend(figure: Figure, handles: Any, names: list[str]) -> Figure:
    for panel in figure.axes:
        panel.set_axisbelow(True)
        panel.grid(axis="y", alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    legend = figure.legend(handles, names, loc="outside upper center", ncols=3, frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)  # a user's name may hold a $
    return figure
