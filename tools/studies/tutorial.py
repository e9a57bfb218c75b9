"""Follows a page of the manual as a reader would, and takes the tutorial's pictures.

python -m tools.studies.tutorial
"""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"
WIDTH = 900


def blocks(text: str) -> list[tuple[str, str]]:
    """List the language and the text of each block of code."""
    return re.findall(r"^```(\w+)\n(.*?)^```", text, re.S | re.M)


def follow(text: str, folder: Path) -> str:
    """Save each block whose first line names a file, run each command, and return the output."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    printed = ""
    for language, block in blocks(text):
        if language == "sh":
            shell = ["bash", "-e", "-c", block]
            printed += subprocess.check_output(
                shell, cwd=folder, env=os.environ | {"PATH": path}, encoding="utf-8"
            )
        elif name := re.match(r"# (\S+\.\w+)\n", block):
            (folder / name[1]).write_text(block, encoding="utf-8")
    return printed


def take_pictures(runs: Path) -> None:
    from .browser import chromium, open_report, save_picture

    def take(name: str, report: str, keep: Sequence[str], channel: str = "") -> None:
        page, _ = open_report(browser, runs / report, WIDTH, 4000)
        stack = page.locator("#time")
        buttons = stack.get_by_label(re.compile("^Close "))
        for label in [button.get_attribute("aria-label") or "" for button in buttons.all()]:
            if label.removeprefix("Close ") not in keep:
                stack.get_by_label(label, exact=True).click()
        if channel:
            stack.get_by_label("Add a channel").select_option(channel)
        page.mouse.move(0, 0)
        save_picture(page, DOCS / name, "#time .controls", "#time .panel >> nth=-1")

    with chromium() as browser:
        shown = ["Pitch less demand", "Residuals of likelihood, blade 3"]
        take("tutorial_fault.png", "leak/report.html", shown)
        take("tutorial_tolerance.png", "tolerance/comparison.html", [], "PitchErr3")
        take("tutorial_law.png", "laws/comparison.html", ["Power", "Generator speed"])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as place:
        print(follow((DOCS / "tutorial.md").read_text(encoding="utf-8"), Path(place)))
        take_pictures(Path(place, "runs"))
