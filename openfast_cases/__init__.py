"""Package data: the shipped cases and the turbine models."""

from pathlib import Path

FOLDER = Path(__file__).parent
