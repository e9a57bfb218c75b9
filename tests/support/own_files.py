"""Files such as users bring: the manual's Python code, and a deck."""

import functools
import re
import shutil
import tempfile
from pathlib import Path

from places import ROOT
from windftc_tools.case.loading import load_case
from windftc_tools.engines.openfast.deck import export_deck

MANUAL = "".join((ROOT / "docs" / page).read_text() for page in ("tutorial.md", "your_own.md"))

FIGURES = """
ratings: {power: 5e6, generator_speed: 122.9096}
drivetrain: {inertia: 43.8e6}
limits: {pitch_rate_deg_s: 8, torque_max: 47402.91, torque_rate: 15000}
"""


def write_manual_code(folder):
    for text, name in re.findall(r"```python\n(# (\S+)\n.*?)```", MANUAL, re.S):
        (folder / name).write_text(text)


@functools.cache
def _exported():
    folder = tempfile.TemporaryDirectory()
    export_deck(load_case("baseline", ["duration=2", "wind.turbulence=0"]), Path(folder.name))
    return folder


def copy_small_deck(main_file):
    """Put our onshore deck there, in the role of a user's."""
    shutil.copytree(_exported().name, main_file.parent)
    return main_file.with_name("onshore.fst").rename(main_file)
