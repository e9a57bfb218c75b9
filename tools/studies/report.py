"""Measures what the default case's report costs, and takes its pictures for the docs.

python -m tools.studies.report RUN, where RUN is the folder of a run of pitch_faults
"""

import sys
import tempfile
import time
from pathlib import Path

from windftc_tools.runs.compare import load_run

DOCS = Path(__file__).parents[2] / "docs"
WIDTH = 1060


def write_report(folder: Path, page: Path) -> None:
    """The time includes the imports and the templates, as that of a real run does."""
    run = load_run(folder, "pitch_faults")
    start = time.process_time()
    from windftc_tools.report.run import render_report

    page.write_text(render_report(run.label, run.case, run.series, run.summary), encoding="utf-8")
    print(f"{time.process_time() - start:.2f} s of CPU, {page.stat().st_size / 1e6:.2f} MB")


def take_pictures(report: Path) -> None:
    from .browser import chromium, open_report, save_picture

    def save(name: str, first: str, last: str) -> None:
        save_picture(page, DOCS / name, first, last)

    with chromium() as browser:
        page, _ = open_report(browser, report, WIDTH, 4000)
        for title in ("Wind", "Power", "Generator speed", "Pitch"):
            page.locator("#time").get_by_label(f"Close {title}", exact=True).click()
        page.mouse.move(0, 0)
        save("report.png", "h1", "#time .panel >> nth=1")
        page.locator("td[data-column=Detected] a").first.click()
        page.locator("#time .plot").first.hover(position={"x": 850, "y": 60})
        save("report_zoomed.png", "#time .controls", "#time .panel >> nth=1")
        save("report_spectra.png", "#spectra .panel >> nth=0", "#spectra .panel >> nth=1")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as place:
        write_report(Path(sys.argv[1]), Path(place, "report.html"))
        take_pictures(Path(place, "report.html"))
