"""A statistic with its options checked and its defaults filled in."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from .._distributions.model import CENSORING, Model, named
from .._distributions.weibull.samples import GIVEN
from .._shared import validation as check
from .._shared.errors import InputError, option, refusal, unknown
from .._shared.types import Array
from .._statistics.catalogue import Entry
from .results import TITLES


class Configuration(NamedTuple):
    """One test. `options` holds the statistic's own options, in catalogue order."""

    entry: Entry
    estimator: str | None
    options: tuple[tuple[str, Any], ...]

    @property
    def label(self) -> str:
        """Such as "ad/mle", "mw/lse/wald" or "kl/me/window=2"."""
        words = [self.entry.name, *([self.estimator] if self.estimator else [])]
        for name, value in self.options:
            known = self.entry.options[name]
            if known.variants:
                words.append(value)
            elif value != known.default:
                values = value if isinstance(value, tuple) else (value,)
                text = (f"{v:g}" if isinstance(v, float) else str(v) for v in values)
                words.append(f"{name}={','.join(text)}")
        return "/".join(words)

    def evaluate(self, sample: Any) -> Array:
        """The statistic of each row."""
        source = sample.residuals(self.estimator) if self.estimator else sample
        return self.entry.function(source, **dict(self.options))

    @property
    def no_value(self) -> str:
        """Why the statistic came out as NaN."""
        return (
            f"{self.label} has no value: the data lie so far out in the tails of the "
            "distribution that its terms overflow."
        )

    @property
    def infinite_by_ties(self) -> str:
        """Why the statistic came out infinite."""
        return (
            f"Tied values make {self.label} infinite, since a spacing that it needs "
            "is zero."
        )


def every_label(distribution: str) -> list[str]:
    """Each statistic with each of its estimators and procedures."""
    return [word for e in named(distribution).tests.values() for word in labels(e)]


def labels(entry: Entry) -> list[str]:
    """The statistic with each of its estimators and procedures."""
    choices = [entry.estimators, *(o.variants for o in entry.options.values())]
    variants = itertools.product(*filter(None, choices))
    return ["/".join((entry.name, *words)) for words in variants]


def parse_label(model: Model, label: Any) -> tuple[Entry, dict[str, Any]]:
    """The entry and the options that a label such as "mw/lse/wald" names."""
    name, *words = label.split("/") if isinstance(label, str) else (label,)
    entry = model.entry(name)
    meaning = dict.fromkeys(entry.estimators or ["mle"], "estimator")
    for key, known in entry.options.items():
        meaning |= dict.fromkeys(known.variants, key)
    options: dict[str, Any] = {}
    for word in words:
        key, assigned, text = word.partition("=")
        if word == GIVEN and entry.estimators:
            key = "estimator"
        elif not assigned:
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


def configure(model: Model, entry: Entry, options: Mapping[str, Any]) -> Configuration:
    """Check a test against the model's data. None stands for an option's default."""
    for side in CENSORING:
        if getattr(model, side) and side not in entry.censoring:
            able = [e.name for e in model.tests.values() if side in e.censoring]
            test, others = f"{model.name} test {entry.name}", ", ".join(able) or "none"
            text = "The {} does not take {}. Tests that do: {}."
            raise refusal(text, test, option(side), others)
    if entry.max_n and model.n > entry.max_n:
        raise InputError(
            f"{entry.name} takes at most {entry.max_n:,} values, since its cost "
            f"grows faster than n; got {model.n:,}. Use ad, cox_oakes or klar."
        )
    if model.right_censored and options.get("scaled"):
        raise InputError("scaled=True has no factor for a censored sample.")
    own = tuple(
        (name, option.default if value is None else option.parse(value, model.n))
        for name, option in entry.options.items()
        for value in [options.get(name)]
    )
    if not entry.estimators:
        return Configuration(entry, None, own)
    if (asked := options.get("estimator")) not in (None, GIVEN):
        check.choice(f"estimator for {entry.name}", asked, entry.estimators)
    return Configuration(entry, model.estimator(asked), own)


def require_taken(
    model: Model, chosen: Sequence[Entry], options: Mapping[str, Any]
) -> None:
    """Refuse an option that none of the chosen tests takes; mle is always taken."""
    for name, value in options.items():
        if any(name in entry.option_names for entry in chosen):
            continue
        if name == "estimator" and value in (None, "mle"):
            continue
        tests = ", ".join(dict.fromkeys(entry.name for entry in chosen))
        if name in ("seed", "random_state"):
            raise InputError(f"Unknown option {name!r}. A simulation's seed is rng.")
        if able := [e.name for e in model.tests.values() if name in e.option_names]:
            raise InputError(
                f"The option {name} does not apply to {tests}. It applies to: "
                f"{', '.join(able)}."
            )
        every = (named(other).takes.values() for other in TITLES)
        if any(name in names for names in itertools.chain(*every)):
            raise model.refusal(name, model.work)
        offered = [option for entry in chosen for option in entry.option_names]
        offered += model.takes[model.work]
        raise unknown(f"option of {tests}", name, dict.fromkeys(offered))
