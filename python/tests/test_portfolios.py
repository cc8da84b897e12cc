import datetime
import json
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal, assert_index_equal

import frontier


def test_two_assets_have_the_frontier_that_algebra_gives():
    f = frontier.trace(mean={"A": 0.1, "B": 0.05}, cov=pd.DataFrame(np.diag([0.01, 0.04]), ["B", "A"], ["B", "A"]))
    assert list(f.weights.columns) == ["A", "B"]
    assert_allclose(f.weights, [[0.2, 0.8], [1, 0]])
    assert_allclose(f.corners[["return", "lambda_from", "lambda_to"]], [[0.06, 0, 0], [0.1, 0.8, np.inf]])
    assert_allclose(f.max_sharpe.weights, [1 / 3, 2 / 3])
    assert f.chosen is None


def test_the_answer_is_the_commands_to_the_last_bit(prices, command):
    prices.to_csv("prices.csv")
    want = command("trace", "prices.csv", "--max-weight", "0.4", "--risk-free", "0.02", "--lambda", "0.1")
    for history in (prices, "prices.csv"):
        f = frontier.trace(history, max_weight=0.4, risk_free=0.02, lambda_=0.1, no_weights=False, since=None)
        assert list(f.corners["volatility"]) == [corner["volatility"] for corner in want["corners"]]
        assert f.chosen.weights.to_dict() == dict.fromkeys(prices, 0) | want["chosen"]["weights"]
    f.save("saved.json")
    with open("saved.json") as saved:
        assert json.load(saved)["corners"] == want["corners"]


@pytest.mark.parametrize(
    "labels",
    [
        pd.RangeIndex(5),
        pd.Index([10107, 3, 20200101, 2021, 7], name="permno"),
        pd.Index([0.5, 1.5, 2.25, 3.0, 1e-9]),
        pd.Index(["日本", "Société Générale", 'a,"b"', " padded ", "=SUM(1)"]),
        pd.Index(["Name", "date", "NA", "# x", "a (%)"]),
        pd.Index(["a", "A", "LOW", "two\nlines", "$array"]),
        pd.Index(["A", 2, ("B", 1), 2.5, datetime.date(2020, 1, 1)]),
        pd.CategoricalIndex(list("vwxyz")),
        pd.interval_range(0, 5),
        pd.MultiIndex.from_tuples([("US", "b"), ("US", "a"), ("EU", "a"), ("EU", "c"), ("JP", "a")], names=["region", "name"]),
    ],
    ids=lambda labels: str(labels[0]),
)
def test_labels_come_back_as_they_were_given(prices, labels):
    plain = frontier.trace(prices, assets=pd.DataFrame({"max": [0.3, 0.25]}, prices.columns[[3, 0]]))
    assets = pd.DataFrame({"max": [0.3, 0.25]}, labels[[3, 0]])
    odd = prices.set_axis(labels, axis=1)
    f = frontier.trace(odd, assets=assets)
    assert_frame_equal(f.weights, plain.weights.set_axis(labels, axis=1))
    assert set(f.events["name"]) <= set(labels)
    assert list(frontier.trace(odd, exclude=[labels[2], labels[3]]).assets) == list(labels[[0, 1, 4]])
    market = frontier.estimate(odd)
    again = frontier.trace(mean=market.mean, cov=market.cov.iloc[::-1, [2, 0, 1, 4, 3]], assets=assets)
    assert_frame_equal(again.weights, f.weights)


def long_form(prices):
    return prices.melt(ignore_index=False, value_name="price").reset_index()


@pytest.mark.parametrize(
    "reshape",
    [
        lambda p: p.sample(frac=1, random_state=0),
        lambda p: p.tz_localize("Asia/Tokyo"),
        lambda p: p.set_axis((p.index + pd.Timedelta(hours=23)).tz_localize("America/New_York")),
        lambda p: p.set_axis(p.index.date),
        lambda p: p.set_axis(p.index.strftime("%Y-%m-%d")),
        lambda p: p.set_axis(p.index.strftime("%Y%m%d").astype(int)),
        lambda p: p.to_period("D"),
        lambda p: p.reset_index(),
        lambda p: p.T,
        lambda p: p.astype("Float64"),
        lambda p: p.astype(object),
        lambda p: p.pct_change(),
        lambda p: [p.iloc[:, :3], p["A"], p["C"].tz_localize("UTC")],
        lambda p: pd.concat({"Volume": p * 0 + 7, "Adj Close": p, "Open": p + 1}, axis=1),
        lambda p: pd.concat({"Volume": p * 0 + 7, "Close": p}, axis=1).swaplevel(axis=1),
        long_form,
        lambda p: long_form(p).set_index(["day", "ticker"]),
    ],
)
def test_every_shape_of_a_history_gives_the_same_frontier(prices, reshape):
    assert_frame_equal(frontier.trace(reshape(prices)).weights, frontier.trace(prices).weights, check_names=False)


def test_estimates_are_those_of_pandas_on_the_dates_that_are_complete(prices):
    prices.iloc[5, 1] = prices.iloc[40, 3] = np.nan
    returns, market = prices.dropna().pct_change(), frontier.estimate(prices)
    assert_allclose(market.mean, 252 * returns.mean())
    assert_frame_equal(market.cov, 252 * returns.cov())
    assert any("left out" in line for line in market.assumptions)


def test_arrays_and_rows_without_dates_count_periods(prices):
    returns = prices.pct_change().dropna()
    f = frontier.trace(mean=list(returns.mean()), cov=np.cov(returns.T))
    assert list(f.assets) == [0, 1, 2, 3, 4]
    assert_allclose(frontier.trace(prices.to_numpy()).weights, f.weights, atol=1e-9)
    with pytest.warns(frontier.FrontierWarning, match="left out.*index"):
        scenarios = frontier.trace(returns.set_axis([f"scenario {k}" for k in range(len(returns))]))
    assert_allclose(scenarios.weights, f.weights, atol=1e-9)
    columns = frontier.trace(mean=returns.mean().rename_axis(None).reset_index(), cov=returns.cov().reset_index())
    assert_allclose(columns.weights, f.weights, atol=1e-9)


def test_a_factor_model_is_its_covariance(prices):
    loadings = pd.DataFrame(np.random.default_rng(0).normal(size=(5, 2)), prices.columns, [7, "value"])
    core, specific = pd.DataFrame([[0.04, 0.01], [0.01, 0.02]], [7, "value"], [7, "value"]), prices.iloc[0] / 1e4
    model = {"mean": prices.iloc[-1] / 1e3, "loadings": loadings[::-1], "factor_cov": core, "specific": specific}
    dense = frontier.trace(mean=model["mean"], cov=loadings @ core @ loadings.T + np.diag(specific))
    assert_frame_equal(frontier.trace(**model).weights, dense.weights)
    assert_frame_equal(frontier.estimate(**model).loadings, loadings)


def test_rules_come_as_frames_or_records(prices):
    assets = pd.DataFrame({"sector": list("xxyyy"), "max": [np.nan, 0.2, None, 1, 1], "holding": 0.2}, prices.columns)
    assets["price"] = 50
    limits = [{"attribute": "sector", "group": "y", "max": 0.45}]
    f = frontier.trace(prices, assets=assets, limits=limits, pick="max-sharpe", cash=10_000)
    assert f.weights[["D", "A", "C"]].sum(axis=1).max() == pytest.approx(0.45)
    assert f.weights["B"].max() <= 0.2
    assert_allclose(f.current.weights, 0.2)
    assert set(f.orders.index) <= set(prices.columns)
    keyed = pd.DataFrame(limits).set_index(["attribute", "group"])
    for same in (assets.reset_index()[::-1], assets.rename_axis("name").reset_index()):
        assert_frame_equal(frontier.trace(prices, assets=same, limits=keyed).weights, f.weights)


def test_means_volatilities_and_correlations_are_a_market(prices):
    returns = prices.pct_change()
    table = 252 ** np.array([1, 0.5]) * pd.DataFrame({"mean": returns.mean(), "volatility": returns.std()})
    for f in (frontier.trace(mean=table, corr=returns.corr()[::-1]), frontier.trace(table.join(returns.corr()))):
        assert_frame_equal(f.weights, frontier.trace(prices).weights, check_names=False)


def test_compared_portfolios_and_a_title(prices, tmp_path):
    f = frontier.trace(prices, compare=["inverse-volatility", "equal"], title="Zoë's plan")
    inverse = 1 / prices.pct_change().std()
    assert_allclose(f.compared["inverse-volatility"].weights, inverse / inverse.sum())
    assert f.compared["equal"].figures["extra_risk"] > 0
    f.save(tmp_path / "plan.html")
    assert "Zoë" in (tmp_path / "plan.html").read_text(encoding="utf-8")


def test_a_variation_is_the_frontiers_portfolio_at_each_value(prices):
    v = frontier.vary("max-weight", prices, lambda_=0.1, start=0.2, stop=0.6)
    chosen = frontier.trace(prices, max_weight=0.33, lambda_=0.1).chosen
    assert_allclose(v.at(0.33), chosen.weights, atol=1e-12)
    assert_allclose([v.volatility(0.33), v.expected_return([0.33])[0]], [chosen.volatility, chosen.expected_return])
    assert list(v.weights.index[[0, -1]]) == [0.2, 0.6]
    with pytest.raises(ValueError, match="not on the path"):
        v.at(0.7)


@pytest.mark.parametrize("rule", [{"measure": "cvar", "confidence": 0.9}, {"measure": "semivariance", "threshold": 0}])
def test_downside_risk_is_what_its_formula_gives(prices, rule):
    f = frontier.trace(prices, max_weight=0.4, lambda_=0.01, **rule)
    losses = -np.sort(prices.pct_change().dropna() @ f.chosen.weights)
    tail = (losses[:29].sum() + 0.9 * losses[29]) / 29.9
    want = tail if rule["measure"] == "cvar" else np.sqrt(252 / 298 * (losses.clip(min=0) ** 2).sum())
    v = frontier.vary("max-weight", prices, lambda_=0.01, start=0.3, stop=0.5, **rule)
    assert_allclose([f.chosen.risk, v.risk(0.4)], want)
    assert f.corners["risk"].iloc[0] <= want
    assert "risk" in frontier.resample(prices, samples=3, **rule).points


def test_a_backtest_has_the_callers_dates(prices):
    prices.index = (prices.index + pd.Timedelta(hours=22)).tz_localize("America/New_York")
    b = frontier.backtest(prices, window=100, every=50, pick="min-variance")
    assert_index_equal(b.weights.index, prices.index[100::50])
    assert_index_equal(b.wealth.index, prices.index[100:])
    assert_allclose(b.weights.iloc[0], frontier.trace(prices[:101]).min_variance.weights)
    assert b.wealth["strategy"].iloc[50] == pytest.approx(b.weights.iloc[0] @ (prices.iloc[150] / prices.iloc[100]))
    assert b.performance.loc["equal_weight", "volatility"] > 0


def test_a_benchmark_may_be_a_series_of_its_own(prices):
    b = frontier.backtest(
        prices.iloc[:, 1:], window=100, pick="min-variance", benchmark=prices["E"], compare=["hrp", "risk-parity"]
    )
    assert list(b.wealth) == list(b.performance.index) == ["strategy", "equal_weight", "benchmark", "hrp", "risk-parity"]
    assert_allclose(b.wealth["benchmark"], prices["E"][100:] / prices["E"].iloc[100])
    assert list(b.weights) == list("BDAC")


def test_resampled_bands_surround_the_estimate(prices):
    r = frontier.resample(prices, samples=20, seed=3, pick="min-variance")
    assert_allclose(r.chosen["estimate"], frontier.trace(prices).min_variance.weights)
    assert_allclose(r.weights["estimate"].groupby(level="point").sum(), 1)
    assert (r.points["return", "low"] <= r.points["return", "high"]).all()


@pytest.mark.parametrize(
    "make",
    [
        frontier.trace,
        frontier.estimate,
        lambda p: frontier.vary("mean:A", p, lambda_=0.1, start=0, stop=1),
        lambda p: frontier.backtest(p, window=100, every=100, pick="min-variance"),
        lambda p: frontier.resample(p, samples=5),
    ],
)
def test_results_save_and_show_themselves(prices, make, tmp_path):
    result = pickle.loads(pickle.dumps(make(prices)))
    for extension, start in {"json": b"{", "xlsx": b"PK", "pdf": b"%PDF", "csv": b""}.items():
        result.save(path := tmp_path / f"result.{extension}")
        assert path.read_bytes().startswith(start)
        assert path.stat().st_size > 100
    assert "data:image/png" in result._repr_html_()
    assert "frontier-" not in repr(result) + (tmp_path / "result.json").read_text()
    with pytest.raises(frontier.InputError, match=r"\.png"):
        result.save(tmp_path / "result.doc")


def spoil(prices, value):
    prices = prices.astype(type(value) if isinstance(value, float) else object)
    prices.iloc[3, 1] = value
    return prices


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: frontier.trace(spoil(p, -21.0)), r"^history, row 2020-01-06: B has a price of -21;.*input"),
        (lambda p: frontier.trace(spoil(p, np.inf)), "^history, row 2020-01-06: .*B.*must be finite"),
        (lambda p: frontier.trace(spoil(p, "oops")), "^history, row .*B.*oops"),
        (lambda p: frontier.trace(p.set_axis(list("ABCDA"), axis=1)), "^history: the label 'A' is repeated"),
        (lambda p: frontier.trace(p.set_axis([1, "1", 2, 3, 4], axis=1)), "^history: the label 1 is repeated"),
        (lambda p: frontier.trace(pd.concat([p, p[3:4] * 2])), "^history, row 2020-01-06: the date 2020-01-06 is repeated"),
        (lambda p: frontier.trace(p.set_axis([pd.NaT, *p.index[1:]])), "^history: row 0 has no date"),
        (lambda p: frontier.trace(p[:0]), "^history is empty"),
        (lambda p: frontier.trace(p.pct_change().cov()), "^history.*like a covariance"),
        (lambda p: frontier.trace(p, assets={"A": 0.3}), "^assets needs a name"),
        (lambda p: frontier.trace(3), "^history must be a DataFrame"),
        (lambda p: frontier.trace(p, max_wieght=0.3), "unknown keyword.*max_wieght"),
        (lambda p: frontier.trace(p, max_weight=p.iloc[0]), "^max_weight takes one value"),
        (lambda p: frontier.trace(p, max_weight=np.nan), "max_weight"),
        (lambda p: frontier.trace(p, only=[]), "^only is empty"),
        (lambda p: frontier.trace(p, assets=pd.DataFrame({"max": [0.1]}, ["Z"])), "^assets, row Z: "),
        (lambda p: frontier.trace(mean=spoil(p, np.nan).iloc[3], cov=p.cov()), "^mean, row B: "),
        (lambda p: frontier.trace(mean=p.mean(), cov=spoil(p.cov(), 9.0)), "^cov, row .*symmetric"),
    ],
)
def test_errors_name_the_argument(prices, call, message):
    with pytest.raises(frontier.InputError, match=message):
        call(prices)


def test_rules_that_cannot_hold_raise_the_reason(prices):
    with pytest.raises(frontier.NoSolutionError, match="budget"):
        frontier.trace(prices, max_weight=0.1)


def test_warnings_point_at_the_caller(prices):
    with pytest.warns(frontier.FrontierWarning, match="max_weight") as caught:
        frontier.trace(prices, max_weight=20)
    assert caught.pop(frontier.FrontierWarning).filename == __file__
