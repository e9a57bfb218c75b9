"""Gathers all that a page needs to draw its plots offline: data, scripts and styles.

The plotting library is BokehJS, whose files begin with their licence. They are read from the
installed bokeh package, which is never imported: that would take longer than the whole report.
"""

from dataclasses import asdict, dataclass, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from windftc.core.errors import WindftcError
from windftc_tools.report.charts.layout import Stack
from windftc_tools.report.charts.packing import Packer
from windftc_tools.report.charts.source import Kept, Source
from windftc_tools.report.palette import RUNS

ASSETS = Path(__file__).with_name("assets")
SCRIPTS = (
    "dom.js",
    "data.js",
    "axis.js",
    "lane.js",
    "panel.js",
    "controls.js",
    "stack.js",
    "main.js",
)
LIBRARY = ("bokeh.min.js", "bokeh-api.min.js")
RESIDUAL_KNEE = 1e-3  # of the threshold; a smaller residual keeps fewer digits
SPECTRUM_KNEE = 1e-14  # of its peak, which is the rounding error of its single precision


@dataclass(frozen=True)
class Embedded:
    stacks: dict[str, Any]  # by the id of the element that each is drawn in
    samples: str
    scripts: list[str]
    style: str


def embed(**stacks: Stack | None) -> Embedded:
    packer = Packer()
    described = {name: _describe(stack, packer) for name, stack in stacks.items() if stack}
    own = "\n".join((ASSETS / name).read_text(encoding="utf-8") for name in SCRIPTS)
    style = (ASSETS / "charts.css").read_text(encoding="utf-8")
    return Embedded(described, packer.text(), [*_library(), f'"use strict";\n{own}'], style)


def _library() -> list[str]:
    spec = find_spec("bokeh")
    if spec is None or spec.origin is None:
        raise WindftcError("the report needs the package bokeh. Install windftc again, with pip.")
    folder = Path(spec.origin).parent / "server" / "static" / "js"
    return [(folder / name).read_text(encoding="utf-8") for name in LIBRARY]


def _describe(stack: Stack, packer: Packer) -> dict[str, Any]:
    def describe(source: Source) -> dict[str, Any]:
        channels = [
            {"name": name} | packer.add(channel, _knee(stack, name, channel))
            for name, channel in source.channels.items()
        ]
        return vars(source) | {"thinning": asdict(source.thinning), "channels": channels}

    sources = [describe(source) for source in stack.sources]
    return asdict(replace(stack, sources=())) | {"sources": sources, "colours": RUNS}


def _knee(stack: Stack, name: str, channel: Kept) -> float | None:
    if stack.is_spectral:
        return SPECTRUM_KNEE * float(channel.values.max()) or None
    return RESIDUAL_KNEE if name in stack.residuals else None
