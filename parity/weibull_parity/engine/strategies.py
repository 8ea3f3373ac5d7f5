"""Hypothesis's view of the samples: the same recipes, with every choice left open."""

from hypothesis import strategies as st

from .case import Case
from .recipes import FLAWS, LAWS, ORDERS, Recipe
from .samples import FOUND, Sample


def _recipes(max_n: int, extremes: bool) -> st.SearchStrategy[Recipe]:
    # Whole numbers, on which Hypothesis can climb; it shrinks them towards zero.
    low, high = (-1300, 3700) if extremes else (-400, 1300)
    unit = st.integers(-3, 4)
    return st.builds(
        Recipe,
        n=st.integers(3, max_n),
        law=st.sampled_from(list(LAWS)),
        flaw=st.sampled_from(["", "", "", *FLAWS]),
        order=st.sampled_from(ORDERS),
        shape=st.integers(low, high).map(lambda k: 10 ** (k / 1000)),
        unit=st.one_of(unit, unit, st.integers(-300, 300)) if extremes else unit,
        draw=st.integers(0, 2**16 - 1),
    )


def samples(case: Case, max_n: int, extremes: bool) -> st.SearchStrategy[Sample | None]:
    """None stands for a recipe that is out of the case's reach."""

    def made(recipe: Recipe) -> Sample | None:
        name = f"{recipe}, draw {recipe.draw}"
        return case.domain.adapt(Sample.of(name, FOUND, recipe.values()))

    return _recipes(max_n, extremes).map(made)
