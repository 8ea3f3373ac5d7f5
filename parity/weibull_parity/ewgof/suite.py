"""The suite, as the engine takes it."""

from ..engine.suite import Suite
from ..paths import PUBLISHED, R_SCRIPTS, RECORDING
from . import samples
from .case import EWGOF
from .cases import built_in, lookup

SUITE = Suite(
    package=EWGOF,
    cases=built_in(),
    lookup=lookup,
    fixed=samples.fixed,
    data=samples.R_DATA_SETS,
    sizes=samples.SIZES,
    recording=RECORDING,
    files=[*sorted(PUBLISHED.glob("*.*")), *sorted(R_SCRIPTS.glob("*.R"))],
)
