"""Turns pandas objects into the tables that the command reads, and its names back into their labels."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd

from . import _exchange

# The header of an argument that is a column of numbers.
VECTORS = {"mean": "mean", "specific": "variance", "at": "t"}
_CALENDAR = {"date", "dates", "year", "month", "day", "time", "timestamp"}
DATES = (pd.DatetimeIndex, pd.PeriodIndex)
_RECORDS = {"limits", "views", "direction", "at"}  # These have a row for each rule or value, and not for each asset.
_FIRST_YYYYMM = 180001


def name_of(label: Hashable) -> str:
    """Return what the command calls the asset that has this label."""
    return str(label).strip()


class Tables:
    """Writes the tables of one call into a folder, each under its argument's name."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.lines: dict[str, list[str]] = {}  # what a message should call each line of each table
        self._known: list[tuple[pd.Index, dict[str, int]]] = []  # labels, and the position of each by its name

    def labels(self, names: Sequence[str]) -> pd.Index:
        """Return the caller's own labels for the command's names of assets, factors or dates."""
        for index, positions in self._known:
            if all(name in positions for name in names):
                return index.take([positions[name] for name in names])
        merged = {name: index[k] for index, positions in reversed(self._known) for name, k in positions.items()}
        return cast(pd.Index, pd.Index([merged.get(name, name) for name in names], tupleize_cols=False))

    def write_history(self, name: str, history: Any) -> None:
        frame = _as_frame(name, history)
        if isinstance(frame.columns, DATES) and not isinstance(frame.index, DATES):
            frame = frame.T
        text = [column for column, kind in frame.dtypes.items() if not _is_number(kind)]
        # Whole numbers only count the rows, unless they are named as dates or are as long as 202401.
        dated = not _is_number(frame.index.dtype) or _is_calendar([frame.index.name]) or frame.index.min() >= _FIRST_YYYYMM
        if not dated and len(text) == 1 and frame.columns.is_unique:
            frame, dated, text = frame.set_index(text), True, []
        levels = [frame.columns.get_level_values(k) for k in range(frame.columns.nlevels)] if frame.columns.nlevels > 1 else []
        self._remember(frame.columns, distinct_in=name)
        if text or frame.index.nlevels > 1 or (not dated and _is_calendar(frame.columns)):
            # A row for each asset and date, or text among the numbers: the command finds the layout, as in any file.
            frame = frame.reset_index(drop=not dated)
            for _, column in frame.select_dtypes(exclude="float").items():
                self._remember(pd.Index(column.drop_duplicates()).rename(None))
            frame.to_csv(self.folder / name, index=False)
            self.lines[name] = ["header"] * frame.columns.nlevels + [f"row {k}" for k in range(len(frame))]
            return
        if frame.index.hasnans:
            raise ValueError(f"{name}: row {frame.index.isna().argmax()} has no date")
        dates = frame.index.to_timestamp(how="end").normalize() if isinstance(frame.index, pd.PeriodIndex) else frame.index
        stamps = list((dates.tz_localize(None) if isinstance(dates, pd.DatetimeIndex) else dates).astype(str))
        for level in levels:
            self._remember(level)
        if dated:  # The command names a date by its day, which stands for the last row of that day.
            self._known.append((frame.index, {stamps[k][:10]: k for k in sorted(range(len(stamps)), key=stamps.__getitem__)}))
        headings = [["", *map(name_of, level)] for level in [frame.columns, *levels]]
        self._write(name, headings, [[stamp if dated else ""] for stamp in stamps], frame)

    def write_table(self, name: str, table: Any) -> None:
        frame = _as_frame(name, table)
        if name in VECTORS and frame.shape[1] == 1 and not isinstance(table, pd.DataFrame):
            frame = frame.set_axis([VECTORS[name]], axis=1)
        if name == "assets" and frame.columns.equals(pd.RangeIndex(1)):
            raise ValueError('assets needs a name for its column, such as "max" or "holding"')
        if name in _RECORDS and name not in VECTORS and any(frame.index.names):
            frame = frame.reset_index()
        numeric = all(map(_is_number, frame.dtypes))
        # An index of numbers may label the assets, or only count the rows of a table that names them in a column.
        counts = _is_number(frame.index.dtype) and frame.index.name is None
        known = any(set(map(name_of, frame.index)) <= positions.keys() for _, positions in self._known[:1])
        header, rows = ["asset"], [[name_of(label)] for label in frame.index]
        if name in _RECORDS or "asset" in frame.columns or (counts and not known and not numeric):
            header, rows, frame = [], [[] for _ in rows], frame.rename(columns={"index": "asset"})
        assets = frame.index if header else pd.Index(frame.get("asset", frame.iloc[:, 0]))
        self._remember(assets if name not in _RECORDS else assets[:0], distinct_in=name if header else "")
        self._remember(frame.columns, distinct_in=name)
        if not numeric:
            for row, cells in zip(rows, frame.astype(object).itertuples(index=False), strict=True):
                row.extend("" if pd.isna(cell) is True else name_of(cell) for cell in cells)
        self._write(name, [[*header, *map(name_of, frame.columns)]], rows, frame if numeric else frame.iloc[:, :0])

    def _write(self, name: str, headings: list[list[str]], rows: list[list[str]], numbers: pd.DataFrame) -> None:
        self.lines[name] = ["header"] * len(headings) + [f"row {label}".removesuffix(" 00:00:00") for label in numbers.index]
        values = numbers.to_numpy(dtype=np.float64, na_value=np.nan)
        _exchange.write(self.folder / name, {"cells": headings + rows, "headings": len(headings), "values": values})

    def _remember(self, index: pd.Index, distinct_in: str = "") -> None:
        positions = {name_of(label): k for k, label in enumerate(index)}
        if distinct_in and len(positions) < len(index):
            repeated = next(label for k, label in enumerate(index) if positions[name_of(label)] != k)
            raise ValueError(f"{distinct_in}: the label {repeated!r} is repeated; keep one")
        self._known.append((index, positions))


def _as_frame(name: str, table: Any) -> pd.DataFrame:
    if isinstance(table, Mapping) and not any(map(pd.api.types.is_list_like, table.values())):
        table = pd.Series(table)
    try:
        frame = pd.DataFrame(table).infer_objects()
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a DataFrame, a Series, an array or a path, not {type(table).__name__}") from error
    if frame.empty:
        raise ValueError(f"{name} is empty")
    return frame


def _is_number(kind: Any) -> bool:
    return pd.api.types.is_float_dtype(kind) or pd.api.types.is_integer_dtype(kind)


def _is_calendar(labels: Iterable[Hashable]) -> bool:
    return any(name_of(label).lower() in _CALENDAR for label in labels)
