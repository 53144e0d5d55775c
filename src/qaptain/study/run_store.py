"""A study's folder: a table with a row for each run, and each run's arrays beside it."""

import csv
import io
import json
import os
import zipfile
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from qaptain.core.errors import InputError
from qaptain.core.system.atomic_files import check_writable, reason, write_file
from qaptain.report.spreadsheets import guarded
from qaptain.study.trials import Conditions, Outcome, Trial
from qaptain.tables.cells.decoding import read_text
from qaptain.tables.cells.json_tables import parse_json

FORMAT = 1
_MEASURES = {"runtime": float, "time_to_best": float, "moves": int, "memory_mb": float}
_ARRAYS = "costs", "assignments", "history"
COLUMNS = (
    "instance",
    "method",
    "seed",
    "status",
    "cost",
    "points",
    *_MEASURES,
    *asdict(Conditions()),
    "error",
    "run",
)


class Store:
    """The runs that a folder holds. A run counts as done once its row is in runs.csv."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._table = folder, folder / "runs.csv"
        marker = folder / "study.json"
        if marker.exists():
            stated = parse_json(read_text(marker), str(marker))
            if not isinstance(stated, dict) or stated.get("format") != FORMAT:
                raise InputError(f"{folder} is not a study that this version of qaptain can open.")
        elif self._table.exists():
            raise InputError(f"{self._table} is not part of a study. Name another folder.")
        try:
            (folder / "runs").mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder} cannot be used as a folder: {error.strerror}.") from None
        check_writable(self._table)
        write_file(marker, json.dumps({"format": FORMAT}) + "\n")
        self._rows = self._read()
        self._rewrite()

    def _read(self) -> dict[str, dict[str, Any]]:
        if not self._table.exists():
            return {}
        reader = csv.DictReader(io.StringIO(read_text(self._table)))
        if tuple(reader.fieldnames or ()) != COLUMNS:
            raise InputError(
                f"{self._table} no longer has a study's columns. Undo the change, "
                "or name another folder."
            )
        # The key comes last, so a row that was cut off has no arrays, and is run again.
        return {row["run"]: row for row in reader if self._arrays(row["run"] or "").is_file()}

    def _rewrite(self) -> None:
        rows = ([row[name] for name in COLUMNS] for row in self._rows.values())
        write_file(self._table, "".join(map(_line, [COLUMNS, *rows])))

    def _arrays(self, key: str) -> Path:
        return self.folder / "runs" / f"{Path(key).name}.npz"

    def get(self, trial: Trial) -> Outcome | None:
        """Return a run's outcome, or None if it is missing or damaged."""
        if (row := self._rows.get(trial.key)) is None:
            return None
        try:
            with np.load(self._arrays(trial.key), allow_pickle=False) as arrays:
                parts: dict[str, Any] = {name: arrays[name] for name in _ARRAYS}
            parts |= {
                name: kind(float(row[name]))
                for name, kind in _MEASURES.items()
                if row[name] not in ("", None)
            }
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return None
        return Outcome(row["status"], row["error"], **parts)

    def add(self, trial: Trial, outcome: Outcome) -> None:
        """Record a run."""
        costs, content = outcome.costs, io.BytesIO()
        np.savez_compressed(
            content,
            costs=costs.astype(float) if costs.dtype == object else costs,
            assignments=outcome.assignments,
            history=outcome.history,
        )
        write_file(self._arrays(trial.key), content.getvalue())
        row = {
            "instance": guarded(trial.instance),
            "method": guarded(trial.solver.label),
            "seed": trial.seed,
            "status": outcome.status,
            "cost": costs[0, 0] if costs.size == 1 else None,
            "points": len(costs),
            **{name: getattr(outcome, name) for name in _MEASURES},
            **asdict(trial.conditions),
            "error": guarded(" ".join(outcome.error.split())),
            "run": trial.key,
        }
        again, self._rows[trial.key] = trial.key in self._rows, row
        if again:
            self._rewrite()
            return
        try:
            with self._table.open("a", encoding="utf-8", newline="") as stream:
                stream.write(_line(row.values()))
                stream.flush()
                os.fsync(stream.fileno())
        except OSError as error:
            raise InputError(f"{self._table} could not be written: {reason(error)}.") from None


def _line(cells: Any) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(cells)
    return text.getvalue()
