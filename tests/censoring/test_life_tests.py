"""The tests for censored data, against their definitions, and their nulls."""

import mpmath as mp
import numpy as np
import pytest
from scipy import stats
from steady import Steady

import weibull_gof as gof
from weibull_gof import InputError, Lifetimes

INF = np.inf
LAWS = ["weibull", "exponential"]
TIMES = [1.2, 2.5, 2.5, 3.1, 4.4, 5.0, 6.3, 7.7, 9.9]
COUNTS = [1, 1, 3, 1, 2, 1, 1, 1, 1]
ENDS_CENSORED = Lifetimes(TIMES, [1, 1, 0, 1, 0, 1, 1, 1, 0], COUNTS)
ENDS_FAILED = Lifetimes(TIMES, [0, 1, 0, 1, 0, 1, 0, 1, 1], COUNTS)
FLEET = Lifetimes(
    [1, 29, 31, 32, 35, 36, 40],
    [0, 1, 1, 0, 1, 1, 0],
    [10**6, 1, 1, 10**6, 1, 1, 10**5],
)
GROUPED = [0, 1, 2, 4, 7], [1, 2, 4, 7, INF], [21, 40, 66, 50, 23]


def by_definition(data, fit, name):
    """Sums over units and integrals, in mpmath."""
    rows = [
        (fit.shape * mp.log(mp.mpf(t) / fit.scale), bool(failed), int(count))
        for t, failed, count in zip(data.lower, data.exact, data.counts)
    ]
    last = max(y for y, _, _ in rows)
    failures = sorted(y for y, failed, _ in rows if failed)
    if name == "ttt":
        spent = [
            sum(k * mp.exp(min(y, v)) for y, _, k in rows) for v in [*failures, last]
        ]
        u = [s / spent[-1] for s in spent if s < spent[-1]]
        terms = ((2 * i + 1) * mp.log(u[i] * (1 - u[-1 - i])) for i in range(len(u)))
        return -len(u) - sum(terms) / len(u)
    if name == "curvature":
        moments = [
            sum(
                k * mp.quad(lambda v: v**j * mp.exp(v), [-mp.inf, y])
                for y, _, k in rows
            )
            for j in range(5)
        ]
        powers = (0, 2) if fit.shape == 1 else (0, 1, 2)
        inverse = mp.matrix([[moments[i + j] for i in powers] for j in powers]) ** -1
        score = sum(y**2 for y in failures) - moments[2]
        return score * mp.sqrt(inverse[len(powers) - 1, len(powers) - 1])
    levels = [mp.mpf(0)]
    for v in failures:
        at_risk = sum(k for y, _, k in rows if y >= v)
        levels.append(1 - (1 - levels[-1]) * (at_risk - 1) / at_risk)
    edges = [-mp.expm1(-mp.exp(y)) for y in [-mp.inf, *failures, last]]
    edges[-1] = 1 if levels[-1] == 1 else edges[-1]
    steps = list(zip(levels, edges, edges[1:]))
    if name == "ks":
        return max(abs(level - u) for level, *ends in steps for u in ends)
    power = -1 if name == "ad" else 0
    return data.units * sum(
        mp.quad(
            lambda u: (level - u) ** 2 * (u * (1 - u)) ** power,
            ends,
            method="gauss-legendre",
        )
        for level, *ends in steps
    )


@pytest.mark.parametrize("name", ["ttt", "curvature", "ks", "cvm", "ad"])
@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("data", [ENDS_CENSORED, ENDS_FAILED, FLEET])
@mp.workdps(20)
def test_a_statistic_follows_its_definition(data, law, name):
    expected = by_definition(data, gof.fit(data, distribution=law), name)
    assert gof.statistic(data, name, law) == pytest.approx(float(expected), rel=1e-9)


@pytest.mark.parametrize("gap", [2e-15, 1e-11, 1e-7])
@mp.workdps(50)
def test_a_failure_just_below_the_largest_time_keeps_its_digits(gap):
    data = Lifetimes([*TIMES, 9.9 - gap], [*ENDS_CENSORED.exact, True], [*COUNTS, 1])
    expected = by_definition(data, gof.fit(data), "ttt")
    assert gof.statistic(data, "ttt") == pytest.approx(float(expected), rel=1e-11)


@pytest.mark.parametrize("name", ["ttt", "curvature"])
@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("censored", [0, 4])
def test_listed_data_take_the_hazard_tests_with_an_exact_null(name, law, censored):
    times = [1.2, 2.5, 3.1, 5.0, 9.9]
    data = Lifetimes([*times, 9.9], [1] * 5 + [0], [1] * 5 + [censored])
    result = gof.goodness_of_fit(data, name, law, 99, rng=0)
    assert result.statistic == pytest.approx(
        float(by_definition(data, result.fit, name))
    )
    other = Lifetimes(data.lower**2 + 1, data.exact, data.counts)
    same = gof.goodness_of_fit(other, name, law, 99, rng=0).null_distribution
    assert result.method == "simulation" and result.null_distribution == pytest.approx(
        same
    )


@pytest.mark.parametrize("name", ["ks", "cvm", "ad"])
@pytest.mark.parametrize("params", [None, (1.5, 8.0)])
def test_a_distance_tends_to_that_of_type_ii_data(name, params):
    times = [1.2, 2.5, 3.1, 5.0, 9.9]
    data = Lifetimes([*times, 9.9 + 1e-11], [1] * 5 + [0], [1] * 5 + [4])
    expected = gof.statistic(times, name, right_censored=4, params=params)
    assert gof.statistic(data, name, params=params) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("early", [0, 1e-300])
def test_a_unit_censored_at_once_changes_no_hazard_test(early):
    data = Lifetimes([early, *TIMES], [False, *ENDS_FAILED.exact], [1, *COUNTS])
    found, expected = (
        gof.battery(x, n_resamples=99, rng=0) for x in (data, ENDS_FAILED)
    )
    assert [t.statistic for t in found] == pytest.approx(
        [t.statistic for t in expected]
    )


def test_a_failure_whose_hazard_underflows_keeps_its_weight():
    times = np.append(1e-5, np.linspace(0.999, 1.001, 3000))
    data = Lifetimes(times, np.arange(times.size) != 1500)
    fit = gof.fit(data)
    assert fit.shape * np.log(times[0]) < -750
    assert np.isfinite([gof.statistic(data, name) for name in ("ttt", "ad")]).all()


def resampled(data, fit, rng):
    """One resample, unit by unit: a failure takes the censoring of a later unit."""
    times, failed = data.lower.repeat(data.counts), data.exact.repeat(data.counts)
    stops = times.copy()
    for i in np.flatnonzero(failed):
        j = i
        while j is not None and failed[j]:
            later = np.flatnonzero((times > times[j]) | (times == times[j]) & ~failed)
            j = rng.choice(later) if later.size else None
        stops[i] = INF if j is None else times[j]
    lives = fit.scale * rng.weibull(fit.shape, times.size)
    return Lifetimes(np.minimum(lives, stops), lives <= stops)


@pytest.mark.parametrize(
    "data, law", [(ENDS_CENSORED, "weibull"), (ENDS_FAILED, "exponential")]
)
def test_the_null_is_that_of_resamples_drawn_unit_by_unit(data, law):
    result = gof.battery(data, ["curvature", "ks"], law, 4999, Steady(0))
    rng = Steady(1)
    samples = [resampled(data, result.fit, rng) for _ in range(800)]
    kept = [s for s in samples if s.count(s.exact) >= 3]
    for test in result:
        null = [gof.statistic(sample, test.name, law) for sample in kept]
        assert stats.ks_2samp(null, test.null_distribution).pvalue > 0.01
    redrawn = int(result.notes[0].split()[0])
    share = redrawn / (4999 + redrawn)
    assert stats.binomtest(800 - len(kept), 800, share).pvalue > 0.01


def test_a_given_law_that_is_the_datas_own_fit_gets_a_warning():
    fit = gof.fit(ENDS_CENSORED)
    with pytest.warns(UserWarning, match="the fit of these same data"):
        gof.battery(ENDS_CENSORED, params=(fit.shape, fit.scale), n_resamples=19)


def test_the_default_battery_finds_a_bathtub_and_costs_by_failures():
    rng = Steady(0)
    lives = np.minimum(300 * rng.weibull(0.4, 150), rng.weibull(6, 150))
    stops = 1.5 * rng.random(150)
    data = Lifetimes(np.minimum(lives, stops), lives <= stops)
    result = gof.battery(data, n_resamples=499, rng=Steady(1))
    assert [test.name for test in result] == [
        "ttt",
        "curvature",
    ] and result.pvalue < 0.01
    fleet = Lifetimes(FLEET.lower, FLEET.exact, FLEET.counts**2)
    assert gof.battery(fleet, n_resamples=99)[0].null_distribution.size == 99


@pytest.mark.parametrize("law, freedom", [("weibull", 2), ("exponential", 3)])
def test_the_grouped_test_is_the_g_test_of_the_cells(law, freedom):
    result = gof.battery(Lifetimes.intervals(*GROUPED), None, law, 1999, Steady(0))[0]
    expected = 200 * np.diff(result.fit.law.cdf([0, *GROUPED[1]]))
    g = stats.power_divergence(GROUPED[2], expected, lambda_=0).statistic
    assert (result.name, result.statistic) == ("grouped", pytest.approx(g, rel=1e-10))
    assert stats.kstest(result.null_distribution, stats.chi2(freedom).cdf).pvalue > 0.01


def test_units_may_be_withdrawn_at_an_inspection():
    lower, upper, counts = GROUPED
    data = Lifetimes.intervals([*lower, 2], [*upper, INF], [*counts, 100])
    result = gof.goodness_of_fit(data, "grouped", n_resamples=1999, rng=Steady(0))
    failed, at_risk = np.array(counts[:4]), np.array([300, 279, 139, 73])
    chance = 1 - result.fit.law.sf(upper[:4]) / result.fit.law.sf(lower[:4])
    heights = [
        stats.binom.logpmf(failed, at_risk, p).sum() for p in (failed / at_risk, chance)
    ]
    assert result.statistic == pytest.approx(2 * (heights[0] - heights[1]), rel=1e-10)
    assert stats.kstest(result.null_distribution, stats.chi2(2).cdf).pvalue > 0.01


def test_sparse_counts_have_a_full_null():
    data = Lifetimes.intervals([0, 1, 2, 3, 4], [1, 2, 3, 4, INF], [1, 0, 2, 0, 3])
    result = gof.goodness_of_fit(data, "grouped", n_resamples=499, rng=Steady(0))
    assert np.isfinite(result.null_distribution).sum() == 499
    assert "too few failures" in result.notes[0]


def test_a_schedule_that_cannot_be_guessed_costs_only_the_pvalue():
    lower, upper = [0, 1, 2, 4, 1e5], [1, 2, 4, 7, INF]
    data = Lifetimes.intervals(lower, upper, GROUPED[2])
    cells = np.diff(gof.fit(data).law.cdf([0, 1, 2, 4, 7, 1e5, INF]))
    g = 2 * np.sum(GROUPED[2] * np.log(GROUPED[2] / (200 * np.delete(cells, 4))))
    assert gof.statistic(data, "grouped") == pytest.approx(g, rel=1e-10)
    with pytest.raises(InputError, match="rows with the count 0"):
        gof.battery(data)
    stated = Lifetimes.intervals([*lower, 7], [*upper, 1e5], [*GROUPED[2], 0])
    result = gof.goodness_of_fit(stated, "grouped", n_resamples=19, rng=Steady(0))
    assert result.statistic == pytest.approx(g, rel=1e-10)


def test_inspections_that_found_nothing_need_no_rows():
    counts = np.array([0, 0, 2, 0, 0, 0, 1, 3, 0, 0, 1, 0, 4])
    lower = np.arange(13.0)
    upper = np.append(lower[1:], INF)
    full, short = (
        gof.battery(
            Lifetimes.intervals(lower[k], upper[k], counts[k]),
            None,
            rng=0,
            n_resamples=99,
        )
        for k in (counts >= 0, counts > 0)
    )
    assert short[0].statistic == pytest.approx(full[0].statistic)
    assert short[0].null_distribution == pytest.approx(full[0].null_distribution)


@pytest.mark.parametrize(
    "data, options, message",
    [
        (Lifetimes([1, 2, 3], [1, 1, 0]), {}, "at least 3 failures, and got 2"),
        (Lifetimes([1, 2, 3], [0, 0, 0]), {}, "no unit has failed"),
        (
            Lifetimes([1, 2], [0, 1], [1, 3]),
            {"distribution": LAWS[1]},
            "before the largest",
        ),
        (ENDS_FAILED, {"tests": "ts"}, "Tests that do: ttt, curvature, ks, cvm, ad"),
        (ENDS_FAILED, {"resolution": 0.1}, "as the interval"),
        (ENDS_FAILED, {"null_samples": [[1, 2, 3]]}, "null_samples does not apply"),
        (ENDS_CENSORED, {"params": (9, 1e9), "n_resamples": 9}, "almost never"),
        (Lifetimes.intervals(*GROUPED), {"tests": "ad"}, "Tests that do: grouped"),
        (Lifetimes.intervals([0, 1, 2], [1, 2, INF], [5] * 3), {}, "needs at least 3"),
        (Lifetimes.intervals([0, 1, 3], [2, 3, 4]), {}, "0 and 2.* inspected at 1"),
        (Lifetimes.intervals([1, 2, 3], [1.001, 2.001, 3.001]), {}, "too narrow"),
        (Lifetimes.intervals([0, 2, 3], [1, 2, 4]), {}, "no test.* exactly 2"),
    ],
)
def test_what_has_no_test_gets_the_reason(data, options, message):
    with pytest.raises(InputError, match=message):
        gof.battery(data, **options)
