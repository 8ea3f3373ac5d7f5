"""What a program can rely on: names, signatures, flags, JSON keys and values.

Each COMMIT.json here is this file's output under that release. Never remake one; add
a file for each later release:

    PYTHONPATH=RELEASE/src:RELEASE/parity:tests python surface.py > COMMIT.json
"""

import contextlib
import inspect
import io
import json
import tempfile
from functools import cache, partial
from pathlib import Path
from unittest import mock

import numpy as np
from steady import Steady

import weibull_gof as gof
import weibull_parity as parity
from weibull_gof import plots
from weibull_gof._cli import main
from weibull_parity import cli, pytest_plugin

ROOT = Path(__file__).parents[2]
LIVES = str(ROOT / "examples/lives.csv")
PUMPS = str(ROOT / "examples/pumps.csv")
LOADS = str(ROOT / "fixtures/published/fisher-tippett-sample.txt")
X = np.loadtxt(LIVES, delimiter=",", skiprows=2, usecols=1)
Y = np.loadtxt(LOADS).ravel()
GENERALIZED = "generalized_weibull"

COMMANDS = [
    "list",
    "test LIVES --resamples 19",
    "test LIVES -t ks --params 2,1500 --resamples 19",
    "test LIVES -d exponential --resolution 0.1 --resamples 19",
    "test LIVES -d generalized-weibull --theta1 3 --method table",
    "test LOADS -d fisher-tippett -t all --resamples 19",
    "fit LIVES --right-censored 3 --quantile 0.5 --resamples 99",
    "fit LIVES -d exponential --resamples 99",
    "fit LIVES -d generalized-weibull --theta1 2 --quantile 0.5",
    "fit LOADS -d weibull3 --shift 0 --quantile 0.5",
    "fit LOADS -d fisher-tippett --method grid --working",
    "plot LIVES --no-band -o OUT",
    "plot -d generalized-weibull --kind hazard -o OUT",
    "study size -t ad -n 9 --replications 9 --resamples 19 --workers 1",
    "test PUMPS --resamples 19",
    "fit PUMPS",
    "report.json",
]


def wrong_port():
    port = {"weibull/ad/me": lambda x: gof.statistic(x, "ad/me", scaled=False)}
    return parity.check(port, reference="recorded", examples=5)


@cache
def results():
    """One object of each type that the library and the harness return."""
    report = wrong_port()
    study = gof.study("ad", 9, "gamma", replications=9, n_resamples=19)
    grid = gof.fit_fisher_tippett(Y, "grid")
    intervals = gof.confidence_intervals(X, n_resamples=99)
    return {
        "fit": gof.fit(X),
        "test": gof.goodness_of_fit(X, n_resamples=9),
        "generalized test": gof.goodness_of_fit(X, "ad", GENERALIZED, 9, theta1=2),
        "battery": gof.battery(X, n_resamples=9),
        "intervals": intervals,
        "interval": intervals.shape,
        "generalized fit": gof.fit_generalized_weibull(X, theta1=2),
        "bounded fit": grid,
        "table": grid.table,
        "study": study,
        "rate": study.rates[0],
        "critical value": study.critical_values[0],
        "error": gof.InputError("message"),
        "lifetimes": gof.Lifetimes([3, 5, 8], [True, True, False]),
        "file": gof.read(PUMPS),
        "curve": gof.survival_curve(gof.read(PUMPS)),
        "report": report,
        "case": report.cases["weibull/ad/me"],
        "gap": report.cases["weibull/ad/me"].gap,
        "candidate": parity.explain("weibull/rsb", "49.529")[0],
    }


def public(thing):
    return [name for name in dir(thing) if not name.startswith("_")]


def names():
    found = {"gof": gof.__all__, "plots": plots.__all__, "parity": parity.__all__}
    for kind, result in results().items():
        inherited = {*dir(ValueError), *dir(tuple)}
        found[kind] = [name for name in public(result) if name not in inherited]
    return found


def signatures():
    functions = {name: getattr(gof, name) for name in gof.__all__}
    functions |= {f"plots.{name}": getattr(plots, name) for name in plots.__all__}
    functions |= {f"parity.{name}": getattr(parity, name) for name in parity.__all__}
    functions["parity.strategies"] = parity.strategies.samples
    for kind, result in results().items():
        functions |= {
            f"{kind}.{name}": method
            for name in public(result)
            if inspect.ismethod(method := getattr(result, name, None))
        }
    for name in ("TiesWarning", "generalized_weibull", "parity.ParityError"):
        del functions[name]
    return {
        name: [
            [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
            for p in inspect.signature(function).parameters.values()
        ]
        for name, function in functions.items()
    }


def flags():
    found = {}
    for prefix, group in (("", main), ("parity ", cli.main)):
        for name in group.list_commands(None):
            parameters = group.get_command(None, name).params
            found[prefix + name] = sorted(flag for p in parameters for flag in p.opts)
    parser = mock.Mock()
    pytest_plugin.pytest_addoption(parser)
    found["pytest"] = [c.args[0] for c in parser.getgroup().addoption.call_args_list]
    return found


def keys(value, path=""):
    if isinstance(value, dict):
        inner = (keys(item, f"{path}/{key}") for key, item in value.items())
        return {path}.union(*inner)
    items = value if isinstance(value, list) else ()
    return {path}.union(*(keys(item, path) for item in items))


@cache
def json_keys(command):
    if command == "report.json":
        report = parity.check(cases="weibull/rsb", reference="recorded", examples=5)
        found = keys(report.document) | keys(wrong_port().document)
        of_this_run = ("/fixtures/", "/reference/packages/", "/cases/pinned/")
        return sorted(key for key in found if not key.startswith(of_this_run))
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        files = {"LIVES": LIVES, "LOADS": LOADS, "PUMPS": PUMPS, "OUT": "out.svg"}
        words = [files.get(word, word) for word in command.split()]
        with contextlib.redirect_stdout(io.StringIO()) as out:
            main([*words, "--json"], standalone_mode=False)
    return sorted(keys(json.loads(out.getvalue())))


def of_test(result):
    points = np.ravel(list(result.critical_values.values())).tolist()
    numbers = [result.statistic, result.pvalue, result.pvalue_error, *points]
    return [result.name, result.method, result.conclusion, *numbers]


def one_test(x, name, law, **options):
    return of_test(gof.goodness_of_fit(x, name, law, 199, Steady(0), **options))


def battery(tests, law="weibull", **options):
    result = gof.battery(X, tests, law, 99, Steady(0), **options)
    return [
        result.pvalue,
        *(v for t in result for v in (t.name, t.statistic, t.pvalue)),
    ]


def intervals(**options):
    result = gof.confidence_intervals(X, n_resamples=199, rng=Steady(0), **options)
    return [*result.shape, *result.scale, *result.b10, *result.quantile(0.5)]


def fit(function, x, *arguments, **options):
    result = function(x, *arguments, **options)
    return [str(result), *(v for v in vars(result).values() if isinstance(v, float))]


CALLS = [
    *(partial(fit, gof.fit, X, name) for name in ("mle", "lse", "me", "blom")),
    partial(fit, gof.fit, X, "mle", 5),
    partial(fit, gof.fit_generalized_weibull, X),
    partial(fit, gof.fit_generalized_weibull, X, theta1=2),
    partial(fit, gof.fit_weibull3, X),
    partial(fit, gof.fit_weibull3, X, shift=100),
    partial(fit, gof.fit_fisher_tippett, Y),
    partial(fit, gof.fit_fisher_tippett, Y, "grid", intervals=25, limits=(84, 242)),
    partial(fit, gof.fit_fisher_tippett, Y, "grid", shift="straightest"),
    partial(battery, "all"),
    partial(battery, "all", "exponential"),
    partial(battery, None),
    partial(battery, None, "exponential"),
    partial(battery, None, estimator="me"),
    partial(battery, None, right_censored=5),
    partial(battery, None, left_censored=2, right_censored=5),
    partial(battery, None, params=(2, 1500)),
    partial(battery, ["kl/window=2", ("lt", {"a": -2}), "ad/scaled=false"]),
    partial(one_test, X, "ts", "weibull"),
    partial(one_test, X, "ad", "weibull3"),
    partial(one_test, X[:12], "ks/mle", "weibull3"),
    partial(one_test, Y, "cvm", "fisher_tippett"),
    partial(one_test, X, "ad", GENERALIZED),
    partial(one_test, X, "ks", GENERALIZED, theta1=3, estimator="mle"),
    partial(one_test, X, "cvm", GENERALIZED, theta0=3, theta1=2, theta2=1000),
    partial(one_test, Y, "ad", GENERALIZED, theta1=2, method="limit"),
    partial(one_test, X, "ks", GENERALIZED, method="table", table_theta1=1),
    partial(intervals),
    partial(intervals, estimator="blom", level=0.9),
    partial(intervals, right_censored=5),
    partial(intervals, distribution="exponential", right_censored=5),
    lambda: [*gof.critical_value("ok", 20, 0.1, n_resamples=199, rng=Steady(0))],
    lambda: gof.statistic([X, Y[:30]], "cvm", "weibull3").tolist(),
    lambda: gof.statistic([X, Y[:30]], "ad", GENERALIZED, theta1=2).tolist(),
    lambda: gof.laplace_process(X, [-0.5, 0.2]).tolist(),
    lambda: gof.oreilly_stephens(X[:6], right_censored=2).tolist(),
    lambda: gof.generalized_weibull(2, 3, scale=50).hazard([10, 70]).tolist(),
    lambda: fit(gof.fit, gof.read(PUMPS)),
    lambda: one_test(gof.read(PUMPS), "ad", "weibull"),
    lambda: [*gof.confidence_intervals(gof.read(PUMPS)).b10],
    lambda: gof.survival_curve(gof.read(PUMPS)).survival.tolist(),
    lambda: [parity.value("weibull/los", X, "ewgof")],
]

if __name__ == "__main__":
    parts = {
        "names": names(),
        "signatures": signatures(),
        "flags": flags(),
        "keys": {command: json_keys(command) for command in COMMANDS},
        "values": {str(i): call() for i, call in enumerate(CALLS)},
    }
    sections = (
        ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in part.items())
        for part in parts.values()
    )
    blocks = (f' "{name}": {{\n{text}\n }}' for name, text in zip(parts, sections))
    print("{", ",\n".join(blocks), "}", sep="\n")
