"""What all results share, and the piecewise linear path of `sweep` and `vary`."""

import base64
import html
import os
import pathlib
import tempfile
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ._command import InputError, report
from ._exchange import Document, Floats
from ._tables import Tables


class Result:
    """The result of a command. Printed, it is the command's table; a notebook shows its figure too.

    `assumptions` says what was assumed. `document` is all of the command's JSON, for fields that have no attribute.
    """

    def __init__(self, document: Document, text: str, tables: Tables) -> None:
        self.document, self._text, self._labels = document, text, tables.labels
        self.assumptions: list[str] = document["assumptions"]
        self._read(document)

    def _read(self, document: Document) -> None:
        raise NotImplementedError

    def save(self, path: str | os.PathLike[str], **options: Any) -> None:
        """Write a .csv, .json, .xlsx, .png, .svg, .pdf or .html file. Keywords are the flags of `report`, such as `plot`."""
        report(self.document, {"out": path, **options})

    def __repr__(self) -> str:
        return (self._text or report(self.document, {})).rstrip()

    def _repr_html_(self) -> str:
        table = f"<pre>{html.escape(repr(self))}</pre>"
        with tempfile.TemporaryDirectory(prefix="frontier-") as scratch:
            try:
                self.save(picture := pathlib.Path(scratch, "figure.png"))
                encoded = base64.b64encode(picture.read_bytes()).decode()
            except (InputError, FileNotFoundError):  # Some results have nothing to draw.
                return table
        return f'<img src="data:image/png;base64,{encoded}" alt="The result" style="max-width:min(100%,800px)">{table}'

    def _events(self, key: str, groups: Iterable[tuple[Any, list[Document]]]) -> pd.DataFrame:
        rows = [{key: place, **event} for place, events in groups for event in events]
        events = pd.DataFrame(rows, columns=[key, "name", "kind", "from", "to"])
        return events.assign(name=list(self._labels([row["name"] for row in rows])))


class PathResult(Result):
    """A solution that is linear in t between its `breakpoints`, which include its finite ends.

    `events` lists what starts or stops binding. `before` and `after` say what lies beyond the path: "range", "infeasible"
    or "unbounded", or "limit" or "numerical" if it stopped short. `gaps` lists intervals inside it with no minimiser.
    """

    def _read(self, document: Document) -> None:
        self._segments: list[Document] = document["segments"]
        self._starts = np.array([s["from"] for s in self._segments], dtype=float)
        self._ends = np.array([np.inf if s["to"] is None else s["to"] for s in self._segments], dtype=float)
        self.breakpoints: Floats = np.union1d(self._starts, self._ends[np.isfinite(self._ends)])
        self.events: pd.DataFrame = self._events("t", ((float(s["from"]), s["events"]) for s in self._segments))
        self.before: str = document["before"]
        self.after: str = document["after"]
        self.gaps: pd.DataFrame = pd.DataFrame(document.get("gaps") or [], columns=["from", "to", "reason"])

    def _locate(self, t: float) -> tuple[Document, float]:
        """Return the segment that holds t, the later of two that meet there, and the step into it."""
        slack = 4 * np.spacing(abs(t))  # A t that was computed elsewhere may miss an end by rounding.
        for near in (t, t + slack):
            k = int(np.searchsorted(self._starts, near, side="right")) - 1
            if k >= 0 and t <= self._ends[k] + slack:
                return self._segments[k], t - self._starts[k]
        span = f"runs from {self._starts[0]} to {self._ends[-1]}" if self._segments else "is empty"
        raise InputError(f"t = {t} is not on the path, which {span}" + (" with gaps" if len(self.gaps) else ""))

    def _linear(self, field: str, t: ArrayLike) -> Floats:
        return self._each(t, lambda segment, step: segment[field] + step * segment["d" + field])

    def _quadratic(self, field: str, t: ArrayLike) -> Any:
        return self._each(t, lambda segment, step: np.polyval(segment[field][::-1], step))[()]

    def _each(self, t: ArrayLike, value: Callable[[Document, float], Any]) -> Floats:
        values = np.array([value(*self._locate(one)) for one in np.ravel(np.asarray(t, dtype=float))])
        return values.reshape(np.shape(t) + values.shape[1:])
