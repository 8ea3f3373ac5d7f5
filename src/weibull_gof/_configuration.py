"""A statistic with its options checked and its defaults filled in."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from . import _statistics  # noqa: F401  (fills the catalogue)
from . import _validation as check
from ._catalogue import CATALOGUE, Entry
from ._errors import InputError, unknown
from ._results import LAW_NAMES
from ._samples import GIVEN, Sample, WeibullSample
from ._types import Array

CENSORING = ("left_censored", "right_censored")


@dataclass(frozen=True)
class Configuration:
    """One test. `options` holds the statistic's own options, in catalogue order."""

    entry: Entry
    estimator: str | None
    options: tuple[tuple[str, Any], ...]

    def __hash__(self) -> int:
        return hash((self.entry.name, self.estimator, self.options))

    @property
    def label(self) -> str:
        """Such as "ad/mle", "mw/lse/wald" or "kl/me/window=2"."""
        words = [self.entry.name, *([self.estimator] if self.estimator else [])]
        for name, value in self.options:
            option = self.entry.options[name]
            if option.variants:
                words.append(value)
            elif value != option.default:
                values = value if isinstance(value, tuple) else (value,)
                text = (f"{v:g}" if isinstance(v, float) else str(v) for v in values)
                words.append(f"{name}={','.join(text)}")
        return "/".join(words)

    def evaluate(self, sample: Sample) -> Array:
        """The statistic of each row."""
        if self.estimator is None:
            return self.entry.function(sample, **dict(self.options))
        assert isinstance(sample, WeibullSample)
        residuals = sample.residuals(self.estimator)
        return self.entry.function(residuals, **dict(self.options))


def entries(distribution: str) -> dict[str, Entry]:
    """The statistics of a distribution, by name."""
    if distribution in [law for law in LAW_NAMES if law not in CATALOGUE]:
        raise InputError(
            f"The null laws of {distribution} depend on its parameters, so it has no "
            "battery, study or table of critical values. Use goodness_of_fit."
        )
    return CATALOGUE[check.choice("distribution", distribution, CATALOGUE)]


def every_label(distribution: str) -> list[str]:
    """Each statistic with each of its estimators and procedures."""
    labels = []
    for entry in entries(distribution).values():
        choices = [entry.estimators, *(o.variants for o in entry.options.values())]
        for words in itertools.product(*filter(None, choices)):
            labels.append("/".join((entry.name, *words)))
    return labels


def parse_label(distribution: str, label: Any) -> tuple[Entry, dict[str, Any]]:
    """The entry and the options that a label such as "mw/lse/wald" names."""
    known = entries(distribution)
    name, *words = label.split("/") if isinstance(label, str) else (label,)
    entry = known[check.choice(f"{distribution} test", name, known)]
    meaning = {estimator: "estimator" for estimator in entry.estimators}
    for key, option in entry.options.items():
        meaning |= dict.fromkeys(option.variants, key)
    options: dict[str, Any] = {}
    if entry.estimators and GIVEN in words:
        words.remove(GIVEN)
        options["estimator"] = GIVEN
    for word in words:
        key, assigned, text = word.partition("=")
        if not assigned:
            key = meaning[check.choice(f"variant of {name}", word, meaning)]
        if key in options:
            raise InputError(f"{label!r} gives {key} twice.")
        options[key] = _literal(text) if assigned else word
    return entry, options


def _literal(text: str) -> Any:
    if "," in text:
        return tuple(_literal(item) for item in text.split(","))
    for convert in (int, float):
        try:
            return convert(text)
        except ValueError:
            pass
    return {"true": True, "false": False}.get(text.lower(), text)


def parse_params(value: Any) -> tuple[float, float]:
    """The (shape, scale) of a fully specified law."""
    try:
        shape, scale = value
    except (TypeError, ValueError):
        raise InputError(f"params must be (shape, scale); got {value!r}.") from None
    return check.positive("The shape in params", shape), check.positive(
        "The scale in params", scale
    )


def configure(entry: Entry, n: int, options: Mapping[str, Any]) -> Configuration:
    """Check `options` for a sample of n values. None stands for the default."""
    for name, value in options.items():
        if name in CENSORING and name not in entry.censoring:
            if value:
                raise _censoring_refused(entry, name)
        elif name not in entry.option_names:
            raise option_refused(name, [entry])
    check.require_size(n, entry.min_n, entry.name)
    if entry.max_n and n > entry.max_n:
        raise InputError(
            f"{entry.name} takes at most {entry.max_n:,} values, since its cost "
            f"grows faster than n; got {n:,}. Use ad, cox_oakes or klar."
        )
    if options.get("right_censored") and options.get("scaled"):
        raise InputError("scaled=True has no factor for a censored sample.")
    own = tuple(
        (name, option.default if value is None else option.parse(value, n))
        for name, option in entry.options.items()
        for value in [options.get(name)]
    )
    return Configuration(entry, _estimator(entry, options), own)


def option_refused(name: str, chosen: Sequence[Entry]) -> InputError:
    """The error for an option that none of the chosen tests takes."""
    tests = ", ".join(dict.fromkeys(entry.name for entry in chosen))
    offered = dict.fromkeys(option for entry in chosen for option in entry.option_names)
    if name in ("seed", "random_state"):
        return InputError(f"Unknown option {name!r}. A simulation's seed is rng.")
    others = entries(chosen[0].distribution).values()
    if able := [entry.name for entry in others if name in entry.option_names]:
        return InputError(
            f"The option {name} does not apply to {tests}. It applies to: "
            f"{', '.join(able)}."
        )
    return unknown(f"option of {tests}", name, offered)


def _censoring_refused(entry: Entry, side: str) -> InputError:
    able = [e.name for e in entries(entry.distribution).values() if side in e.censoring]
    return InputError(
        f"The {entry.distribution} test {entry.name} does not take {side}. "
        f"Tests that do: {', '.join(able) or 'none'}."
    )


def _estimator(entry: Entry, options: Mapping[str, Any]) -> str | None:
    if not entry.estimators:
        return None
    estimator = options.get("estimator")
    if options.get("params") is not None:
        if estimator not in (None, GIVEN):
            raise InputError("params replaces the estimator: give one or the other.")
        return GIVEN
    if estimator == GIVEN:
        raise InputError(f"{entry.name}/given needs params=(shape, scale).")
    if estimator is None:
        return "mle"
    check.choice(f"estimator for {entry.name}", estimator, entry.estimators)
    require_censored_fit(estimator, options.get("right_censored"))
    return estimator


def require_censored_fit(estimator: str, right_censored: int | None) -> None:
    """Refuse an estimator that cannot use the censored units."""
    if right_censored and estimator != "mle":
        raise InputError(
            f"Only mle fits a censored sample; got estimator={estimator!r} with "
            f"right_censored={right_censored}."
        )
