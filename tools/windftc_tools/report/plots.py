"""Puts a matplotlib figure into a page, for the plots that need no zoom."""

import base64
import io
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Picture:
    title: str
    caption: str
    png_base64: str


def as_picture(figure: "Figure", title: str, caption: str) -> Picture:
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=120, metadata={"Software": None})
    return Picture(title, caption, base64.b64encode(png.getvalue()).decode())
