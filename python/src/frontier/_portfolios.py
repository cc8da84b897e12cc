"""Frontiers, variations, backtests, resampling and estimates, in the caller's own labels."""

import os
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ._command import InputError, run
from ._exchange import Document, Floats, Sparse
from ._result import PathResult, Result

_Table = pd.DataFrame | pd.Series | Floats | str | os.PathLike[str]
History = _Table | Sequence[_Table]


class Portfolio:
    """One portfolio. `weights` includes zeros. `figures` holds all the numbers of its JSON, such as `turnover` and `gap`."""

    def __init__(self, record: Document, assets: pd.Index) -> None:
        self.figures: pd.Series = _scalars([record]).iloc[0].rename(None)
        self.expected_return: float = record["return"]
        self.volatility: float = record["volatility"]
        self.sharpe: float | None = record.get("sharpe")
        self.risk: float | None = record.get("risk")
        self.weights: pd.Series = _series(record["weights"], assets)
        self.risk_shares: pd.Series | None = _series(record.get("risk_shares"), assets)
        self.groups: pd.DataFrame = pd.DataFrame(record.get("groups", []))
        self.binding: pd.DataFrame = pd.DataFrame(record.get("binding", []))

    def __repr__(self) -> str:
        return f"Return {self.expected_return:.4g}, volatility {self.volatility:.4g}\n{self.weights[self.weights != 0]}"


class Frontier(Result):
    """An efficient frontier. `corners` and `weights` have a row for each corner, from least risk to greatest return.

    `min_variance`, `max_sharpe`, `max_information_ratio`, `chosen` and `current` are portfolios or None, and `compared` has
    those that `compare` names. If return has no maximum, `ray` is the change in the weights for each unit of λ. `orders` lists
    any trades in whole shares.
    """

    def _read(self, document: Document) -> None:
        corners, trades = document["corners"], (document.get("orders") or {}).get("trades")
        self.assets: pd.Index = self._labels(document["assets"])
        self.corners: pd.DataFrame = _scalars(corners).rename_axis("corner")
        self.corners[["lambda_from", "lambda_to"]] = [[np.inf if x is None else float(x) for x in c["lambda"]] for c in corners]
        self.events: pd.DataFrame = self._events("corner", enumerate(c["events"] for c in corners))
        self.min_variance: Portfolio | None = self._portfolio(document["min_variance"])
        self.max_sharpe: Portfolio | None = self._portfolio(document["max_sharpe"])
        self.max_information_ratio: Portfolio | None = self._portfolio(document.get("max_information_ratio"))
        self.chosen: Portfolio | None = self._portfolio(document["chosen"])
        self.current: Portfolio | None = self._portfolio(document["current"])
        self.compared: dict[str, Portfolio] = {p["name"]: Portfolio(p, self.assets) for p in document.get("compared", [])}
        self.ray: pd.Series | None = _series(document["ray"], self.assets)
        self.orders: pd.DataFrame | None = None
        if trades is not None:
            self.orders = pd.DataFrame(trades, self._labels([t["asset"] for t in trades])).drop(columns="asset", errors="ignore")

    @cached_property
    def weights(self) -> pd.DataFrame:
        """The weights, with a row for each corner and a column for each asset."""
        if "weights" not in self.document["corners"][0]:
            raise InputError("the frontier was traced with no_weights=True")
        return _weights(self.document["corners"], self.corners.index, self.assets)

    def _portfolio(self, record: Document | None) -> Portfolio | None:
        return None if record is None else Portfolio(record, self.assets)


class Variation(PathResult):
    """One portfolio as an input, t, moves. `weights` has a row for each breakpoint; at a jump, it is the row after."""

    def _read(self, document: Document) -> None:
        super()._read(document)
        self.assets: pd.Index = self._labels(document["variables"])
        weights = self._linear("x", self.breakpoints).reshape(-1, len(self.assets))
        self.weights: pd.DataFrame = pd.DataFrame(weights, pd.Index(self.breakpoints, name="t"), self.assets)

    def at(self, t: float) -> pd.Series:
        """Return the exact weights at t."""
        return pd.Series(self._linear("x", t), self.assets, name=t)

    def expected_return(self, t: ArrayLike) -> Any:
        """Return the portfolio's return at t, or at each t of an array."""
        return self._quadratic("return", t)

    def volatility(self, t: ArrayLike) -> Any:
        """Return its volatility likewise."""
        return np.sqrt(np.maximum(self._quadratic("variance", t), 0))

    def risk(self, t: ArrayLike) -> Any:
        """Return its `risk` under a downside measure, and otherwise its volatility."""
        if (measure := self.document["vary"].get("measure")) == "semivariance":
            return np.sqrt(np.maximum(self._quadratic("risk", t), 0))
        return self._quadratic("risk", t) if measure == "cvar" else self.volatility(t)


class Backtest(Result):
    """The record of a strategy, beside `equal_weight` and any others that it is compared with.

    `wealth` has a column for each of these, and `performance` a row. `rebalances` and `weights` have a row for each rebalance.
    """

    def _read(self, document: Document) -> None:
        def dates(names: list[str]) -> pd.Index:
            if names and names[0].isdigit():  # Without dates, the command counts periods.
                return pd.Index(map(int, names), name="period")
            labels = self._labels(names)
            return pd.DatetimeIndex(labels) if list(labels) == names else labels

        records = {name: r for name, r in document.items() if isinstance(r, dict) and "wealth" in r}
        records |= {r["name"]: r for r in document.get("compared", [])}
        rebalances = document["rebalances"]
        self.wealth: pd.DataFrame = pd.DataFrame({name: r["wealth"] for name, r in records.items()}, dates(document["dates"]))
        self.performance: pd.DataFrame = _scalars([r | {"name": name} for name, r in records.items()]).set_index("name")
        self.rebalances: pd.DataFrame = _scalars(rebalances).drop(columns="date").set_axis(dates([r["date"] for r in rebalances]))
        self.weights: pd.DataFrame = _weights(rebalances, self.rebalances.index, self._labels(document["assets"]))


class Resampling(Result):
    """Bands around a frontier, each with `estimate`, `low`, `median`, `high`, `mean` and `nonzero`.

    `points` has the bands of return and risk at each point, `weights` those of each point and asset, and `chosen`
    those of the chosen portfolio's weights.
    """

    def _read(self, document: Document) -> None:
        points, names = document["points"], document["assets"]
        never_held = dict.fromkeys(points[0]["return"], 0.0)

        def bands(point: Document) -> pd.DataFrame:
            return pd.DataFrame([point["weights"].get(name, never_held) for name in names], self._labels(names), dtype=float)

        kinds = [name for name in ("return", "volatility", "risk") if name in points[0]]
        figures = {name: pd.DataFrame([point[name] for point in points], dtype=float) for name in kinds}
        self.points: pd.DataFrame = pd.concat(figures, axis=1).rename_axis("point")
        self.weights: pd.DataFrame = pd.concat(dict(enumerate(map(bands, points))), names=["point"])
        self.chosen: pd.DataFrame | None = None if document["chosen"] is None else bands(document["chosen"])


class Estimate(Result):
    """Means and risk, named as the keywords of `trace` are: `mean`, and `cov` or `loadings`, `factor_cov` and `specific`."""

    def _read(self, document: Document) -> None:
        assets, factors = self._labels(document["assets"]), self._labels(document.get("factors", []))

        def table(kind: Any, field: str, *axes: pd.Index) -> Any:
            return kind(np.array(document[field]), *axes) if field in document else None

        self.mean: pd.Series = table(pd.Series, "means", assets)
        self.volatility: pd.Series = table(pd.Series, "volatilities", assets)
        self.cov: pd.DataFrame | None = table(pd.DataFrame, "covariance", assets, assets)
        self.loadings: pd.DataFrame | None = table(pd.DataFrame, "loadings", assets, factors)
        self.factor_cov: pd.DataFrame | None = table(pd.DataFrame, "factor_covariance", factors, factors)
        self.specific: pd.Series | None = table(pd.Series, "specific_variances", assets)


def trace(history: History | None = None, **options: Any) -> Frontier:
    """Trace the whole efficient frontier, as in `trace(prices, max_weight=0.2, pick="max-sharpe")`.

    `history` holds prices or returns, with a column for each asset and a row for each date. In its place, give `mean`
    with `cov` or a factor model. The keywords are the flags that `frontier trace --help` lists; `--lambda` is `lambda_`.
    """
    return run(["trace"], options, Frontier, history)


def vary(what: str, history: History | None = None, **options: Any) -> Variation:
    """Follow one portfolio as an input moves, as in `vary("max-weight", prices, lambda_=0.2, start=0.1, stop=0.4)`.

    `what` is "mean:ASSET", "max-weight", "max-turnover" or "limit:ATTRIBUTE:GROUP".
    """
    if not isinstance(what, str):
        raise InputError('vary takes the input to move first, as in vary("max-weight", prices, lambda_=0.2)')
    return run(["vary", what.replace("_", "-") if what.startswith("max_") else what], options, Variation, history)


def backtest(history: History, **options: Any) -> Backtest:
    """Walk a choice of portfolio forward through a history, as in `window=252, every=21, pick="min-variance"`."""
    return run(["backtest"], options, Backtest, history)


def resample(history: History, **options: Any) -> Resampling:
    """Find how far the frontier and its weights move when the history is drawn again, as in `samples=1000`."""
    if options.get("shard") is not None:
        raise InputError("a shard is no result by itself; run frontier resample and frontier merge as commands")
    return run(["resample"], options, Resampling, history)


def estimate(history: History | None = None, **options: Any) -> Estimate:
    """Estimate yearly means and risk, as in `risk="ledoit-wolf"`."""
    return run(["estimate"], options, Estimate, history)


def _scalars(records: list[Document]) -> pd.DataFrame:
    """Return the numbers and words of some JSON objects, whichever they have."""
    rows = [{k: np.nan if v is None else v for k, v in r.items() if isinstance(v, int | float | str | None)} for r in records]
    return pd.DataFrame(rows)


def _series(vector: Sparse | None, assets: pd.Index) -> Any:
    return None if vector is None else pd.Series(vector.dense(len(assets)), assets)


def _weights(records: list[Document], index: pd.Index, assets: pd.Index) -> pd.DataFrame:
    rows = (record["weights"].dense(len(assets)) for record in records)
    return pd.DataFrame(np.fromiter(rows, np.dtype((float, (len(assets),))), len(records)), index, assets, copy=False)
