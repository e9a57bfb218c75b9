"""A user's script, as written against release 3beaee7. Never edit this file.

It calls each function of the API with each of its arguments, and is given the path of a deck.
"""

import json
import sys
import warnings
from pathlib import Path

from windftc_tools.api import WindftcError, campaign, intervals, read, replay, run, tune

table = run(case=Path("own.yaml"), engine="builtin", changes={"seed": 3}, out="run")
names = {"PitchDem1": "Setpoint", "PitchMeas1": "A", "PitchMeas2": "B", "PitchMeas3": "C"}
log = table[list(names)].rename(columns=names).rename_axis("Seconds")
log[log.index < 3].to_csv("early.csv")
log[log.index >= 3].to_csv("late.csv")
logs = ["early.csv", Path("late.csv")]
joined = read(path=logs, channel_map="columns.yaml")
with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    alarms = replay(
        file=logs,
        case="site.yaml",
        changes={"diagnosis.0.threshold_deg": 1.0},
        channel_map="columns.yaml",
        start=1,
        end=7,
        out="replay",
    )
    ratings = {"ratings.power": 5e6, "ratings.generator_speed": 122.9}
    curve = tune(deck=sys.argv[1], changes=ratings, out="mine.yaml")
runs = campaign(file="sweep.yaml", engine="builtin", out="sweep", workers=1, scheduler=None)
delays = intervals(table=runs, confidence=0.9).query("measure == 'time_to_detect'")
try:
    read("nothing")
except WindftcError:
    is_refused = True

score = table.attrs["summary"]["faults"][0]["diagnosis"]["lag"]
results = {
    "same": {
        "rows": [len(table), len(joined)],
        "read": table.equals(read("run")),
        "unit": table.attrs["units"]["error"],
        "named": score["isolated_as"],
        "alarms": alarms[["diagnoser", "target", "before", "verdict"]].to_numpy().tolist(),
        "summary": all(isinstance(line, str) for line in alarms.attrs["summary"]),
        "runs": delays["runs"].tolist(),
        "files": [Path(name).is_file() for name in ("replay/alarms.csv", "mine.yaml")],
        "refused": is_refused,
    },
    "near": {
        "power": table["GenPwr"].mean(),
        "thrust": table["thrust"].mean(),
        "loss": table["loss"].mean(),
        "alarm": alarms["time"].iloc[0],
        "detected": 4 + delays["mean"].iloc[0],
        "top power": curve["power"].max(),
        "top pitch": curve["pitch"].max(),
    },
    "columns": {
        "run": list(table),
        "alarms": list(alarms),
        "campaign": list(runs),
        "measures": sorted(set(runs["measure"])),
        "intervals": list(delays),
        "tune": [curve.index.name, *curve.attrs["units"]],
    },
}
print(json.dumps(results))
