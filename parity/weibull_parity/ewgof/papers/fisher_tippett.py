"""The worked example of the probability grid, recomputed from its sample."""

import csv
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import least_squares

import weibull_gof as gof

from ...paths import PUBLISHED
from .findings import Figure, Finding

SOURCE = "Kotesov 2025, doi:10.23947/2541-9129-2025-9-2-146-157"

_PARAMETERS = ("scale", "shape", "shift")
_GROUPING: dict[str, Any] = {"intervals": 25, "limits": (84, 242)}

# Half a unit of the last printed digit.
_TWO_DIGITS, _FOUR_DIGITS = 0.005, 0.00005

# From ft_grid in r_scripts/fisher_tippett.R, to the paper's two decimals.
_BY_RULE = {
    "three_point": (100.69, 3.07, 253.29),
    "straightest": (103.25, 3.19, 255.60),
}

# The probabilities to which the lg column of table 7 belongs.
_OF_THE_LG_COLUMN = (0.001, 0.01, *(i / 10 for i in range(1, 10)))
_OF_THE_LG_COLUMN += (0.95, 0.99, 0.995, 0.999)


def findings() -> list[Finding]:
    """Tables 3, 4, 5, 7 and 8, their misprints, and the gap to the eye's estimates."""
    x = np.loadtxt(PUBLISHED / "fisher-tippett-sample.txt").ravel()
    likeliest = gof.fit_fisher_tippett(x)
    by_eye = replace(likeliest, **_unrounded_estimates())
    table = gof.fit_fisher_tippett(x, "grid", shift=by_eye.shift, **_GROUPING).table
    return [
        _table_3(likeliest),
        *_table_4(table, by_eye.shift),
        _table_5(likeliest),
        *_table_7(by_eye),
        _table_8(likeliest, by_eye),
        _gap_to_the_eye(x),
    ]


def _rows(number: int) -> list[dict[str, str]]:
    path = PUBLISHED / f"fisher-tippett-table-{number}.csv"
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _columns(number: int) -> dict[str, Any]:
    rows = _rows(number)
    return {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}


def _estimates(kind: str) -> dict[str, float]:
    row = next(row for row in _rows(8) if row["estimate"] == kind)
    return {name: float(text) for name, text in row.items() if text not in ("", kind)}


def _figure(label: str, *numbers: Any) -> Figure:
    return Figure(label, *map(float, numbers))


def _finding(name: str, title: str, explanation: str, figures: list[Figure]) -> Finding:
    return Finding(f"fisher-tippett/{name}", title, SOURCE, explanation, tuple(figures))


def _unrounded_estimates() -> dict[str, Any]:
    """The graphical estimates as the author used them, from table 7's quantiles."""
    printed = _columns(7)
    hazard = -np.log1p(-printed["probability"])
    solution = least_squares(
        lambda p: p[2] - p[0] * hazard ** (1 / p[1]) - printed["x"],
        [_estimates("grid")[name] for name in _PARAMETERS],
    )
    return dict(zip(_PARAMETERS, solution.x.tolist()))


def _table_3(fit: Any) -> Finding:
    printed = _columns(3)
    return _finding(
        "table-3",
        "Table 3: maximum likelihood",
        "Each bound is half a unit of the last printed digit.",
        [_figure(p, printed[p][0], getattr(fit, p), _TWO_DIGITS) for p in _PARAMETERS],
    )


def _table_4(table: Any, shift: float) -> list[Finding]:
    printed = _columns(4)
    distance = shift - printed["x"][0]
    corrections = {
        (1, "distance"): distance,
        (1, "lg_distance"): np.log10(distance),
        (22, "y"): np.log(np.log(101 / 2)),
        (23, "y"): np.log(np.log(101)),
    }
    bounds = dict.fromkeys(("start", "end", "x", "distance"), _TWO_DIGITS)
    bounds["count"] = 0
    sound, misprinted = [], []
    for name in list(printed)[1:]:
        cells = zip(printed[name], table[name], strict=True)
        for row, pair in enumerate(cells, start=1):
            numbers = *pair, bounds.get(name, _FOUR_DIGITS)
            label = f"row {row}, {name}"
            if (row, name) in corrections:
                misprinted.append(_figure(label, *numbers, corrections[row, name]))
            else:
                sound.append(_figure(label, *numbers))
    unmerged = shift - (printed["start"][0] + (242 - 84) / 25 / 2)
    misprinted += [
        _figure(f"row 1, {name} from 226.20", printed[name][0], value, bound)
        for name, value, bound in (
            ("distance", unmerged, _TWO_DIGITS),
            ("lg_distance", np.log10(unmerged), _FOUR_DIGITS),
        )
    ]
    misprinted += [
        _figure(
            f"row {22 + i}, y of row {1 + i}",
            printed["y"][21 + i],
            table["y"][i],
            _FOUR_DIGITS,
        )
        for i in (0, 1)
    ]
    return [
        _finding(
            "table-4",
            "Table 4: the working table",
            "25 intervals on [84, 242], merged into 23, with the author's shift as "
            "recovered from table 7. Each bound is half a unit of the last printed "
            "digit; counts are exact.",
            sound,
        ),
        _finding(
            "table-4-misprints",
            "Table 4: four misprints",
            "Rows 22 and 23 repeat the Y of rows 1 and 2; their own probabilities, "
            "99/101 and 100/101, give the expected values. Row 1 subtracts 226.20, "
            "the midpoint of the third interval before merging, in place of its own "
            "232.52. The last four figures reproduce the slips. Each bound is half a "
            "unit of the last printed digit.",
            misprinted,
        ),
    ]


def _table_5(fit: Any) -> Finding:
    printed = _columns(5)
    # A mark stands where a law of that shape, with scale 1, reaches Y = 1.
    laws = (replace(fit, scale=1.0, shape=b, shift=0.0) for b in printed["shape"])
    lg = np.log10([-law.inverse_check([-np.expm1(-np.e)])["x"][0] for law in laws])
    return _finding(
        "table-5",
        "Table 5: the shape scale",
        "The marks from which a shape is read, by the law's inverse function. Each "
        "bound is half a unit of the last printed digit.",
        [
            _figure(f"shape {shape:g}, {name}", value, ours, _FOUR_DIGITS)
            for name, marks in (("ln_x", lg * np.log(10)), ("lg_x", lg))
            for shape, value, ours in zip(printed["shape"], printed[name], marks)
        ],
    )


def _table_7(by_eye: Any) -> list[Finding]:
    printed, stated = _columns(7), _estimates("grid")
    labels = [f"F = {p:g}" for p in printed["probability"]]
    ours = by_eye.inverse_check(printed["probability"])
    sound = [
        _figure(f"{label}, {name}", value, computed, _FOUR_DIGITS)
        for name in ("x", "y")
        for label, value, computed in zip(labels, printed[name], ours[name])
    ]
    sound += [
        _figure(f"{p} behind the table", stated[p], getattr(by_eye, p), 2 * _TWO_DIGITS)
        for p in _PARAMETERS
    ]
    misprinted = []
    for i, label in enumerate(labels):
        numbers = [printed["lg_x"][i], ours["lg_x"][i], _FOUR_DIGITS]
        if printed["probability"][i] == _OF_THE_LG_COLUMN[i]:
            sound.append(_figure(f"{label}, lg_x", *numbers))
        else:
            expected = np.log10(printed["x"][i])
            misprinted.append(_figure(f"{label}, lg_x", *numbers, expected))
    other = by_eye.inverse_check(_OF_THE_LG_COLUMN)["lg_x"]
    misprinted += [
        _figure(f"{label}, lg_x at F = {p:g}", value, computed, _FOUR_DIGITS)
        for label, p, value, computed in zip(
            labels[1:-1], _OF_THE_LG_COLUMN[1:], printed["lg_x"][1:], other[1:]
        )
    ]
    return [
        _finding(
            "table-7",
            "Table 7: the check by the inverse function",
            "The author worked with more digits than are printed. Three numbers "
            f"fitted to the 15 quantiles, {by_eye.scale:.4f}, {by_eye.shape:.4f} and "
            f"{by_eye.shift:.4f}, give all of them to half a unit of the last digit, "
            "and table 4's distances too. The printed estimates are these cut off, "
            "not rounded, so their bound is one whole unit.",
            sound,
        ),
        _finding(
            "table-7-misprints",
            "Table 7: the lg column belongs to other probabilities",
            "In 13 rows the printed logarithm is not that of the printed quantile, "
            "which is the expected value. The column was computed at 0.001, 0.01, "
            "0.1 to 0.9, 0.95, 0.99, 0.995 and 0.999, as the last 13 figures show. "
            "Each bound is half a unit of the last printed digit.",
            misprinted,
        ),
    ]


def _table_8(likeliest: Any, by_eye: Any) -> Finding:
    truth, figures = _estimates("true"), []
    for name in _PARAMETERS:
        shown = {
            "mle": round(getattr(likeliest, name), 2),
            "grid": np.floor(100 * getattr(by_eye, name)) / 100,
        }
        for kind, value in shown.items():
            printed = _estimates(kind)[f"{name}_error_percent"]
            error = 100 * abs(value / truth[name] - 1)
            figures.append(_figure(f"{kind}, {name}, %", printed, error, _TWO_DIGITS))
    return _finding(
        "table-8",
        "Table 8: errors against the true parameters",
        "The paper takes them from its two-decimal estimates, and so do we: our "
        "maximum likelihood fit rounded, and the estimates behind table 7 cut off. "
        "Each bound is half a unit of the last printed digit.",
        figures,
    )


def _gap_to_the_eye(x: Any) -> Finding:
    printed, figures, gaps = _estimates("grid"), [], []
    for rule, expected in _BY_RULE.items():
        fit = gof.fit_fisher_tippett(x, "grid", shift=rule, **_GROUPING)
        ours = {name: getattr(fit, name) for name in _PARAMETERS}
        figures += [
            _figure(f"{rule}, {p}", printed[p], ours[p], _TWO_DIGITS, value)
            for p, value in zip(_PARAMETERS, expected)
        ]
        each = (f"{p} {ours[p] / printed[p] - 1:+.1%}" for p in _PARAMETERS)
        gaps.append(f"{', '.join(each)} by the {rule} rule")
    return _finding(
        "graphical-estimates",
        "Tables 6 and 8: the estimates read by eye",
        "The author drew the curve and the line by eye, so no rule gives the same "
        f"estimates, and ours are not tuned to them. The gaps are {'; '.join(gaps)}. "
        "The expected values are those of R's lm on the same grouping, to the "
        "paper's two decimals, and the bound is half a unit of the last.",
        figures,
    )
