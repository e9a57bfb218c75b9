"""A finished matrix, and its tables."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from windftc_tools.campaign.store import TABLE
from windftc_tools.campaign.task import Software
from windftc_tools.fmea.figures import headlines, sum_up
from windftc_tools.fmea.plan import Plan, Trial
from windftc_tools.fmea.rows import COLUMNS, FAILED, UNSAFE, Row
from windftc_tools.report.verdict import Headline, counted
from windftc_tools.system.files import csv_file, write_whole

FILE_FORMAT = 1
SUMMARY, CONFIRMED = "fmea.json", "confirmed.csv"


@dataclass
class Matrix:
    """The rows of one engine, the worst first."""

    software: Software
    rows: dict[Trial, Row]
    failures: dict[str, Path]  # each failed run's log, by its label


@dataclass
class FmeaResults:
    plan: Plan
    folder: Path
    matrix: Matrix
    confirmed: Matrix | None = None
    unconfirmed: list[Trial] = field(default_factory=list)  # among the worst, and not in OpenFAST

    @property
    def rows(self) -> list[Row]:
        return list(self.matrix.rows.values())

    @property
    def failures(self) -> dict[str, Path]:
        again = self.confirmed.failures if self.confirmed else {}
        return self.matrix.failures | {f"{label}, in OpenFAST": log for label, log in again.items()}

    def headlines(self) -> list[Headline]:
        lines = headlines(self.rows)
        if self.failures:
            text = f"{counted(len(self.failures), 'run')} failed, which the figures leave out."
            lines = [Headline(line.text, False) for line in lines] + [Headline(text, False)]
        if self.confirmed:
            again = self.confirmed.rows
            same = sum(
                row["outcome"] == self.matrix.rows[trial]["outcome"] != FAILED
                for trial, row in again.items()
            )
            unsafe = sum(row["outcome"] == UNSAFE for row in again.values())
            text = (
                f"OpenFAST repeated the worst {counted(len(again), 'row')}: {same} with the same "
                f"outcome, and {unsafe or 'none'} unsafe."
            )
            is_within = not any(row["past_limits"] for row in again.values())
            lines.append(Headline(text, same == len(again) > 0 and is_within and not unsafe))
        return lines

    def write_tables(self) -> None:
        again = list(self.confirmed.rows.values()) if self.confirmed else None
        for name, rows in ((TABLE, self.rows), (CONFIRMED, again)):
            if rows is not None:
                with csv_file(self.folder / name, COLUMNS) as add_row:
                    for row in rows:
                        add_row(row[column] for column in COLUMNS)
        summary = {
            "format": FILE_FORMAT,
            **asdict(self.matrix.software),
            "figures": sum_up(self.rows),
            "left_out": self.plan.left_out,
            "rows": self.rows,
            "confirmed": again,
        }
        write_whole(self.folder / SUMMARY, json.dumps(summary, indent=1) + "\n")
