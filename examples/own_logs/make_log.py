"""Writes a run as a turbine's logger might: at 10 Hz, with dates, its own names and a gap."""

import pandas as pd

from windftc_tools import api

NAMES = {
    "PitchDem1": "Setpoint",
    "PitchMeas1": "Blade A",
    "PitchMeas2": "Blade B",
    "PitchMeas3": "Blade C",
}

log = api.read("runs/turbine")[list(NAMES)].rename(columns=NAMES).iloc[::8]
log = log[(log.index < 270) | (log.index > 275)]
stamps = pd.Timestamp("2024-03-14 12:00") + pd.to_timedelta(log.index.round(1), unit="s")
log.index = stamps.strftime("%d.%m.%Y %H:%M:%S,%f").str[:-5].rename("Stamp")
log.to_csv("runs/log.csv", sep=";", decimal=",", float_format="%.2f")
