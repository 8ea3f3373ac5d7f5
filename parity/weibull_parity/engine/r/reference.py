"""The reference: R, live or recorded."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from ..cases.case import Case
from ..cases.sample import Sample
from ..text import listed
from ..values.result import Result
from ..values.value import Array, number

if TYPE_CHECKING:
    from .package_use import PackageUse

Noise = tuple[Array, ...]  # for each output, how far rounding can move each element


class Session(Protocol):
    """R's side of one case. Nothing that happens in it reaches another session."""

    @property
    def has_noise(self) -> bool:
        """Whether `noise` is known. It is not for built-in cases and old recordings."""

    def results(self, samples: Sequence[Sample]) -> list[Result]:
        """One for each sample, up to the first crash."""

    def noise(self, sample: Sample, result: Result) -> Noise:
        """Of R's result on this sample."""

    def repeats(
        self, samples: Sequence[Sample]
    ) -> Iterator[tuple[Sample, list[Result]]]:
        """Of a call that draws random numbers: many results on a few of the samples."""

    def close(self) -> None:
        """End the session."""


class Reference(Protocol):
    live: bool
    seed: int
    seconds: float  # spent inside R
    paths: Sequence[Path]  # of the recordings
    notes: Sequence[str]

    def describe(self) -> dict[str, Any]:
        """The kind, and the versions of R and of the packages that have run."""

    def samples(self, case: Case) -> list[Sample]:
        """All that the case can be checked on."""

    def package_use(self, case: Case) -> "PackageUse | None":
        """Of a user-defined case that names a package."""

    def session(self, case: Case) -> Session:
        """A new one, which the caller closes."""

    def close(self) -> None:
        """Stop any process."""


def modelled(case: Case, sample: Sample) -> Result:
    """What R would answer, by the model with R's conventions."""
    if not case.model:
        return Result(modelled=True)
    return Result((number(case.model.value(sample, case.model.of_r)),), modelled=True)


def described(
    kind: str, r: str, ran: Mapping[str, str], others: Mapping[str, str], main: str
) -> dict[str, Any]:
    """`ran` has the versions of the packages that were called, and `others` those of
    rpy2 and of any that gave data. The `main` package has a key of its own."""
    names = sorted(ran, key=lambda name: (name != main, name.lower()))
    words = f"live R {r}" if kind == "live" else f"the recording of R {r}"
    if names:
        words += " with " + listed([f"{name} {ran[name]}" for name in names])
    packages = dict(sorted({**others, **ran}.items()))
    found: dict[str, Any] = {"kind": kind, "r": r}
    if main:
        found[main.lower()] = packages.pop(main, None)
    return {**found, "packages": packages, "words": words}
