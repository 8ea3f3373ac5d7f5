"""Measures the branches that a case's samples reach, and aims more samples at them."""

from collections.abc import Callable, Sequence

from ..cases.case import InputSpace
from ..cases.sample import Sample
from ..generate.aiming import Aim
from ..generate.inputs import Inputs
from ..generate.recipes import stream
from .branches import Followed
from .session import LiveSession, RError
from .tracing import Tracer

_MOST_IF_RANDOM = 30  # samples; such a call is slow, and its branches come by chance


def followed(
    session: LiveSession,
    space: InputSpace,
    samples: Sequence[Sample],
    is_random: bool,
    allows: Callable[[Sample], bool],
    seeds: Sequence[int],
) -> Followed:
    """The samples of Hypothesis are left out, so that a seed settles the figures."""
    samples = [sample for sample in samples if not sample.by_hypothesis]
    if is_random:
        samples = samples[:_MOST_IF_RANDOM]
    if not samples:
        return Followed()
    try:
        tracer = Tracer(session, list(samples[0].inputs))
        tracer.trace(samples)
        aimed: list[Sample] = []
        if isinstance(space, Inputs) and not is_random:
            aimed = Aim(space, tracer, samples, allows, stream(*seeds)).run()
        return Followed(tracer.branches([*samples, *aimed]), aimed)
    except RError:
        return Followed()
