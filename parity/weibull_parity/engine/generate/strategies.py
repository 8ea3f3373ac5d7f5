"""Hypothesis's view of the samples: the same recipes, with every choice left open."""

from dataclasses import replace

from hypothesis import strategies as st

from ..cases.case import InputSpace
from ..cases.sample import EXTREME, PLAIN, Sample
from .recipes import DISTRIBUTIONS, FLAWS, ORDERS, Recipe

_USUAL_SHAPES = (-400, 1300)  # thousandths of a power of ten
_USUAL_UNITS = (-3, 4)


def _recipes(max_n: int, extremes: bool) -> st.SearchStrategy[Recipe]:
    # Whole numbers, on which Hypothesis can climb; it shrinks them towards zero.
    shape = st.integers(*((-1300, 3700) if extremes else _USUAL_SHAPES))
    unit = st.integers(*_USUAL_UNITS)
    return st.builds(
        Recipe,
        n=st.integers(3, max_n),
        distribution=st.sampled_from(list(DISTRIBUTIONS)),
        flaw=st.sampled_from(["", "", "", *FLAWS]),
        order=st.sampled_from(ORDERS),
        shape=shape.map(lambda k: 10 ** (k / 1000)),
        unit=st.one_of(unit, unit, st.integers(-300, 300)) if extremes else unit,
        draw=st.integers(0, 2**16 - 1),
    )


def _is_extreme(recipe: Recipe) -> bool:
    low, high = (10 ** (k / 1000) for k in _USUAL_SHAPES)
    has_a_usual_unit = _USUAL_UNITS[0] <= recipe.unit <= _USUAL_UNITS[1]
    return not (low <= recipe.shape <= high and has_a_usual_unit)


def samples(
    space: InputSpace, max_n: int, extremes: bool
) -> st.SearchStrategy[Sample | None]:
    """None stands for a recipe that is outside the space."""

    def made(recipe: Recipe) -> Sample | None:
        name = f"Hypothesis: {recipe}, draw {recipe.draw}"
        kind = EXTREME if _is_extreme(recipe) else PLAIN
        adapted = space.adapt(Sample.of(name, kind, recipe.values()))
        return None if adapted is None else replace(adapted, by_hypothesis=True)

    return _recipes(max_n, extremes).map(made)


def takes_extremes(space: InputSpace) -> bool:
    trial = Sample.of("", EXTREME, range(1, 501))
    return (adapted := space.adapt(trial)) is not None and adapted.kind == EXTREME
