"""Package data: the shipped cases, their JSON Schema and the turbine models."""

from pathlib import Path

FOLDER = Path(__file__).parent
SCHEMA = FOLDER / "case.schema.json"  # for editors; `make docs` writes it
