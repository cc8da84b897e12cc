"""Runs the program: keywords become flags, and its messages become warnings and exceptions."""

import datetime
import os
import re
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from . import _exchange
from ._tables import DATES, VECTORS, Tables, name_of

PROGRAM = Path(__file__).parent / "bin" / ("frontier.exe" if os.name == "nt" else "frontier")
_FLAGS = {"start": "from", "stop": "to", "lambda_": "lambda"}  # where a flag's name is reserved in Python, or its pair's is
_KEYWORDS = {flag: keyword for keyword, flag in _FLAGS.items()}

R = TypeVar("R")


class FrontierError(Exception):
    """The program gave no answer. `result` holds what it did find, such as a proof of infeasibility, or None."""

    result: Any = None


class InputError(FrontierError, ValueError):
    """An argument is wrong."""


class NoSolutionError(FrontierError):
    """The problem is infeasible or unbounded, or no portfolio meets the target."""


class NotProvenError(FrontierError):
    """The work stopped without a proven answer, at a limit or for lost accuracy."""


class FrontierWarning(UserWarning):
    """The input is legal but probably a mistake, or the answer is incomplete."""


def run(
    words: list[str], options: Mapping[str, Any], build: Callable[[_exchange.Document, str, Tables], R], history: Any = None
) -> R:
    """Run a command, and build its result from the JSON and the printed table."""
    with tempfile.TemporaryDirectory(prefix="frontier-") as scratch:
        tables = Tables(Path(scratch))
        answer = tables.folder / "result.exchange"
        done = _start([*words, f"--out={answer}"], history, options, tables)
        result = build(_exchange.read(answer), done.stdout, tables) if answer.exists() else None
    said, _, complaint = ("\n" + done.stderr).partition("\nfrontier: ")
    for line in said.splitlines():
        if line.startswith("warning: "):
            warnings.warn(_reword(line.removeprefix("warning: "), tables), FrontierWarning, stacklevel=3)
        elif options.get("verbose") and line and scratch not in line:
            print(line, file=sys.stderr)
    if done.returncode or result is None:
        kind = {1: InputError, 3: NoSolutionError, 4: NotProvenError}.get(done.returncode, FrontierError)
        error = kind(_reword(complaint.strip(), tables) or f"no result, and exit status {done.returncode}{said}".strip())
        error.result = result
        raise error
    return result


def report(document: _exchange.Document, options: Mapping[str, Any]) -> str:
    """Write a result in any of the command's forms without solving again, and return its table."""
    with tempfile.TemporaryDirectory(prefix="frontier-") as scratch:
        tables = Tables(Path(scratch))
        _exchange.write_json(tables.folder / "result", document)
        done = _start(["report"], "result", options, tables)
    if done.returncode:
        raise InputError(_reword(done.stderr.rpartition("frontier: ")[2].strip(), tables))
    return done.stdout


def _start(words: list[str], history: Any, options: Mapping[str, Any], tables: Tables) -> subprocess.CompletedProcess[str]:
    parts = [] if history is None else [history]
    if isinstance(history, list | tuple) and all(isinstance(h, str | os.PathLike | pd.DataFrame | pd.Series) for h in history):
        parts = list(history) or parts
    options = dict(sorted(options.items(), key=lambda item: item[0] != "mean"))  # It gives the assets their labels.
    for key, value in options.items():
        if isinstance(value, pd.Series) and isinstance(value.index, DATES) and parts:  # such as a benchmark's prices
            options[key] = name_of(key if value.name is None else value.name)
            parts.append(value.rename(options[key]))
    try:
        files = [_history(tables, f"history[{k}]" if len(parts) > 1 else "history", part) for k, part in enumerate(parts)]
        flags = [flag for key, value in options.items() for flag in _flags(tables, key, value)]
    except ValueError as error:
        raise InputError(str(error)) from None
    # The program looks for each table in this folder, so its messages name the argument. On Ctrl-C, run kills it.
    environment = {**os.environ, "FRONTIER_EXCHANGE": str(tables.folder)}
    command = [str(PROGRAM), *words, *flags, "--", *files]
    return subprocess.run(command, env=environment, input="", capture_output=True, encoding="utf-8", errors="replace")


def _history(tables: Tables, name: str, part: Any) -> str:
    if isinstance(part, str | os.PathLike):
        return os.path.expanduser(part)
    if isinstance(part, _exchange.Problem):
        _exchange.write(tables.folder / "problem", part)
        return "problem"
    tables.write_history(name, part)
    return name


def _flags(tables: Tables, key: str, value: Any) -> list[str]:
    flag = "--" + _FLAGS.get(key, key).replace("_", "-")
    if value is None or isinstance(value, bool | np.bool_):
        return [flag] if value else []
    if isinstance(value, os.PathLike) or (key == "out" and isinstance(value, str)):
        return [f"{flag}={os.path.expanduser(value)}"]
    if isinstance(getattr(value, "document", None), dict):  # an earlier result
        _exchange.write_json(tables.folder / key, value.document)
        return [f"{flag}={key}"]
    if isinstance(value, datetime.timedelta):
        return [f"{flag}={value.total_seconds():f}s"]
    if isinstance(value, datetime.date | np.datetime64):
        return [f"{flag}={pd.Timestamp(value).date()}"]
    if key in ("only", "exclude"):
        names = list(value) if pd.api.types.is_list_like(value) else [value]
        if key == "only" and not names:
            raise ValueError("only is empty, which leaves no asset")
        return [f'{flag}="' + name_of(name).replace('"', '""') + '"' for name in names]
    if not pd.api.types.is_list_like(value):
        return [f"{flag}={value}"]
    if key in ("out", "plot"):
        return [one for element in value for one in _flags(tables, key, element)]
    if key not in VECTORS and isinstance(value, list | tuple) and all(map(np.isscalar, value)):
        return [f"{flag}={','.join(map(str, value))}"] if value else []
    tables.write_table(key, value.toarray() if hasattr(value, "toarray") else value)
    return [f"{flag}={key}"]


def _reword(message: str, tables: Tables) -> str:
    """Speak of keywords and rows, where the program speaks of flags and lines."""
    source, _, _ = message.partition(":")
    if lines := dict(enumerate(tables.lines.get(source, []), 1)):
        message = re.sub(r"\bline (\d+)", lambda m: lines.get(int(m[1]), m[0]), message)
        message = re.sub(r":(\d+):(?: column \d+:)?", lambda m: f", {lines.get(int(m[1]), m[1])}:", message, count=1)
    if (match := re.match(r"--[a-z-]+ (\w+): not a", message)) and match[1] in tables.lines:
        return f"{match[1]} takes one value, not a table; give values by asset as a column of assets"
    message = re.sub(r"; see frontier \w+ --help.*", "", message).replace("unknown flag", "unknown keyword")
    return re.sub(r"(?<![\w-])--([a-z][a-z-]*)", lambda m: f"`{_KEYWORDS.get(m[1], m[1].replace('-', '_'))}`", message)
