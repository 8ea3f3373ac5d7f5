import csv
import io
import json
import shutil
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from steady import Steady, steady_studies

import weibull_gof as gof
from weibull_gof import InputError
from weibull_gof._data.lifetimes import no_data
from weibull_gof._inference.plan import make_plan
from weibull_gof._study import design
from weibull_gof._study.regions import Regions

quick = partial(gof.study, replications=400, n_resamples=999, rng=1)


class Stop(Exception):
    pass


def stop_at_three(done, total):
    if done == 3:
        raise Stop


@pytest.mark.parametrize(
    "tests, options",
    [
        (["ad", "ts", "rejg", "chi2", "t1"], {}),
        (["ad", "msf", "g"], {"right_censored": 6}),
    ],
)
def test_a_sample_is_counted_when_battery_would_reject_it(tests, options):
    levels, rng = np.array([0.3, 0.1, 0.02]), Steady(0)
    plan = make_plan("weibull", tests, no_data(15), options)
    null, _ = plan.simulate(plan.model.draws(Steady(5), 499))
    found = Regions(plan, null, levels, True)
    overall = 0
    for x in rng.lognormal(size=(60, 15)):
        result = gof.battery(x, tests, n_resamples=499, rng=5, **options)
        counts = found.count(plan, plan.observe(x[None]))[:, :-1]
        assert counts[:-1].tolist() == [list(t.pvalue <= levels) for t in result]
        # The overall p-value may be overstated by one resample's worth.
        assert (counts[-1] <= (result.pvalue <= levels)).all()
        assert (counts[-1] >= (result.pvalue + 1 / 500 <= levels)).all()
        overall += counts[-1].sum()
    assert 20 < overall < 160


@steady_studies()
def test_critical_values_and_their_errors_agree_with_an_exact_law():
    # Gnedenko's statistic follows Fisher's F law, here with 20 and 20 degrees.
    result = quick("gnedenko", 20, [], distribution="exponential", n_resamples=99_999)
    (row,) = result.critical_values
    law = stats.f(20, 20)
    ends = (row.lower, row.lower_error, 0.025), (row.upper, row.upper_error, 0.975)
    for bound, error, p in ends:
        exact_error = np.sqrt(p * (1 - p) / 99_999) / law.pdf(law.ppf(p))
        assert bound == pytest.approx(law.ppf(p), abs=3 * exact_error)
        assert error == pytest.approx(exact_error, rel=0.25)


@steady_studies()
def test_power_agrees_with_scipys_kolmogorov_test():
    x = np.sort(stats.gamma(1.5).rvs((20_000, 20), random_state=0))
    u, i = stats.expon.cdf(x), np.arange(20)
    distance = np.maximum((i + 1) / 20 - u, u - i / 20).max(axis=1)
    expected = np.mean(distance > stats.kstwo(20).isf(0.05))
    sizes = {"replications": 20_000, "n_resamples": 99_999}
    rate = quick("ks", 20, "gamma:1.5", params=(1, 1), **sizes).rate()
    assert rate.rate == pytest.approx(expected, abs=0.02)
    interval = stats.binomtest(rate.rejections, 20_000).proportion_ci()
    assert (rate.low, rate.high) == pytest.approx(tuple(interval))


def test_a_cell_does_not_depend_on_the_rest_of_the_study(monkeypatch):
    monkeypatch.setattr(design, "BLOCK_VALUES", 3000)
    alone = quick("t2", 20, "gamma:4")
    among = quick(
        ["ad", "t2", "g"], [10, 20], ["uniform", "gamma:4"], alpha=[0.1, 0.05]
    )
    assert among.rate("t2", 20, "gamma", 0.05) == alone.rate()
    assert alone.critical_values[0] in among.critical_values


def test_many_cores_give_the_numbers_of_one(monkeypatch):
    monkeypatch.setattr(design, "BLOCK_VALUES", 3000)
    run = partial(quick, ["ad", "t1"], alternatives=["mixture", stats.invgauss(0.5)])
    assert run(workers=2) == run() != run(rng=2)


def test_every_sample_is_counted_once_across_blocks(monkeypatch):
    monkeypatch.setattr(design, "BLOCK_VALUES", 3000)
    rate = quick("ad", 20, "weibull:2,1000", params=(2, 1)).rate()
    assert (rate.rejections, rate.rate, rate.high) == (400, 1, 1)


def test_a_run_with_no_seed_resumes_and_can_be_repeated(tmp_path):
    run = partial(quick, "ad", rng=None)
    with pytest.raises(Stop):
        run(checkpoint=tmp_path / "c", progress=stop_at_three)
    done = []
    resumed = run(checkpoint=tmp_path / "c", progress=lambda d, _: done.append(d))
    assert done[:2] == [2, 3] and done[-1] == 16
    assert resumed == run(rng=resumed.seed)
    assert run().seed != run().seed


@pytest.mark.parametrize(
    "change",
    [
        {"tests": "ks"},
        {"estimator": "me"},
        {"sizes": 21},
        {"alternatives": {"mine": stats.gamma(3)}},
        {"alpha": 0.1},
        {"replications": 401},
        {"n_resamples": 1000},
        {"rng": 2},
        {"right_censored": 1},
        {"distribution": "exponential"},
    ],
    ids=lambda change: next(iter(change)),
)
def test_a_checkpoint_from_other_settings_is_refused(tmp_path, change):
    first = {"tests": "ad", "sizes": 20, "alternatives": {"mine": stats.gamma(2)}}
    quick(**first, checkpoint=tmp_path / "c")
    with pytest.raises(InputError, match="other settings"):
        quick(**first | change, checkpoint=tmp_path / "c")


def test_a_checkpoint_of_format_1_still_resumes(tmp_path):
    """The fixture was saved by version 0.1.0, stopped half-way. Never remake it."""
    path = shutil.copy(Path(__file__).with_name("format-1.checkpoint"), tmp_path)
    run = partial(gof.study, ["ad", "ts"], 10, ["weibull", "bathtub"])
    run = partial(run, replications=300, n_resamples=199)
    done = []
    resumed = run(checkpoint=path, progress=lambda d, _: done.append(d))
    assert done == [1, 2, 3]
    assert resumed.seed == 2026
    # What 0.1.0 had from the saved blocks, and the stream of the one still to run.
    assert [rate.rejections for rate in resumed.rates[:3]] == [8, 18, 8]
    assert resumed.critical_values[0].upper == pytest.approx(0.8689155184266101)
    stream = partial(design.block_rng, 2026, "samples", 10, "bathtub:0.5,4", 0)
    assert stream().bit_generator.random_raw() == 1840657313965194704
    rng = stream()
    drawn = np.minimum(rng.weibull(0.5, (300, 10)), rng.weibull(4, (300, 10)))
    beyond = gof.statistic(drawn, "ad") > resumed.critical_values[0].upper
    assert resumed.rate("ad", alternative="bathtub").rejections == beyond.sum()


def test_samples_with_no_value_are_counted_and_not_rejected():
    plan = make_plan("weibull", ["ad", "ks"], no_data(10), {})
    null, _ = plan.simulate(plan.model.draws(Steady(0), 199))
    found = Regions(plan, null, [0.05], True)
    values = np.array([[np.nan, np.nan, np.inf], [np.nan, 99, 0]])
    assert found.count(plan, values).tolist() == [[1, 2], [1, 1], [2, 1]]


def test_csv_and_json_hold_the_same_numbers(tmp_path):
    result = quick(["ad", "ts"], 20, ["weibull", "mixture"])
    result.to_json(tmp_path / "a.json")
    document = json.loads((tmp_path / "a.json").read_text())
    assert (document["format"], document["seed"]) == (1, 1)
    assert [len(document["rates"]), len(document["critical_values"])] == [6, 2]
    for table in ("rates", "critical_values"):
        assert list(csv.DictReader(io.StringIO(result.to_csv(table=table)))) == [
            {name: "" if cell is None else str(cell) for name, cell in row.items()}
            for row in document[table]
        ]


def test_a_users_label_stays_text():
    result = quick("ad", 20, {"=<b>1": stats.gamma(2)})
    assert ",'=<b>1," in result.to_csv()
    assert "=&lt;b&gt;1" in result._repr_html_()


def test_the_tables_read_with_their_settings():
    result = quick(["ad", "ts"], 20, ["weibull", "uniform"], right_censored=5)
    lines = repr(result).splitlines()
    assert lines[0].endswith("Weibull tests, with 5 right-censored units")
    percents = [f"{100 * r.rate:.1f}" for r in result.rates if r.test == "overall"]
    assert lines[5].split() == ["0.05", "20", "overall", *percents]
    sides = repr(quick(["ad", "rejg", "ts"], 20, [])).splitlines()[2:-1]
    assert [line.split()[2] for line in sides] == ["above", "below", "below", "above"]


def test_an_unclear_cell_is_refused():
    result = quick(["ad", "ks"], 20, "gamma")
    with pytest.raises(InputError, match="Say which test: ad/mle, ks/mle, overall"):
        result.rate()
    with pytest.raises(InputError, match="choices are: 20"):
        result.rate("ad", 50)


@pytest.mark.parametrize(
    "arguments, message",
    [
        ({"tests": "adx"}, "Did you mean 'ad'"),
        ({"sizes": []}, "at least one"),
        ({"sizes": [20, 2]}, "too short"),
        ({"sizes": 20.5}, "whole number"),
        ({"sizes": 10**8}, "at most 10,000,000 units"),
        ({"alpha": 5}, "between 0 and 1"),
        ({"alpha": 0.0001}, "needs at least 19,999 resamples"),
        ({"replications": 0}, "replications must be"),
        ({"replications": 10**30}, "too large"),
        ({"n_resamples": 10**10}, "too many"),
        ({"rng": -1}, "seed must be"),
        ({"seed": 1}, "rng="),
        ({"resolution": 0.1}, "does not take resolution"),
        ({"distribution": "gamma"}, "Unknown distribution"),
        ({"scheduler": ""}, "must be an address"),
    ],
)
def test_bad_arguments_are_refused_before_any_file_is_made(
    tmp_path, arguments, message
):
    with pytest.raises(InputError, match=message):
        quick(**arguments, checkpoint=tmp_path / "c")
    assert not list(tmp_path.iterdir())
