"""Shrinks a failing sample to a few short numbers that still fail."""

from collections.abc import Callable, Iterator

from .judge import Outcome

_MOST_TRIALS = 80

Values = tuple[float, ...]


def _simpler(values: Values) -> Iterator[Values]:
    """Fewer values first, then fewer digits."""
    for size in dict.fromkeys(max(1, len(values) // parts) for parts in (2, 4, 8)):
        for start in range(0, len(values), size):
            yield values[:start] + values[start + size :]
    for digits in (1, 2, 3, 5, 8):
        yield tuple(float(f"{value:.{digits}g}") for value in values)


def shrink(outcome: Outcome, attempt: Callable[[Values], Outcome | None]) -> Outcome:
    """`attempt` gives the outcome for some values if they fail in the same way."""
    tried = {outcome.sample.values}
    while True:
        for values in _simpler(outcome.sample.values):
            if values in tried:
                continue
            if len(tried) > _MOST_TRIALS:
                return outcome
            tried.add(values)
            if smaller := attempt(values):
                outcome = smaller
                break
        else:
            return outcome
