"""Opens reports in a headless Chromium that has no network, for tests and the docs' pictures."""

import io
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
COLOURS = 256  # which makes a picture less than half as large


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, PROGRAMS)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=["--disable-gpu"])


def open_report(browser: Browser, path: Path, width: int, height: int) -> tuple[Page, list[str]]:
    """Return the drawn page, and a list that gets each of its errors, dialogs and requests."""
    page = browser.new_page(viewport={"width": width, "height": height}, offline=True)
    trouble: list[str] = []
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.on("console", lambda line: trouble.extend([line.text] * (line.type == "error")))
    page.on("dialog", lambda dialog: trouble.append(dialog.message))
    page.on("request", lambda sent: trouble.extend({sent.url} - {path.absolute().as_uri()}))
    page.goto(path.absolute().as_uri())
    page.wait_for_selector("body[data-charts]")
    return page, trouble


def save_picture(page: Page, path: Path, first: str, last: str) -> None:
    """Take the page from the top of one element to the bottom of another."""
    from PIL import Image

    page.wait_for_timeout(1000)
    edge = "(node, side) => node.getBoundingClientRect()[side]"
    top = page.locator(first).evaluate(edge, "top") - 2
    height = page.locator(last).evaluate(edge, "bottom") + 4 - top
    width = page.evaluate("innerWidth")
    png = page.screenshot(clip={"x": 0, "y": top, "width": width, "height": height})
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture.quantize(COLOURS, Image.Quantize.MEDIANCUT).save(path, optimize=True)
