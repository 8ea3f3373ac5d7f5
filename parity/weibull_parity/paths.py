"""Where the R code and the fixtures are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

# A wheel carries both folders inside the package; a checkout has them at its top.
_ROOT = _PACKAGE if (_PACKAGE / "r_scripts").is_dir() else _PACKAGE.parents[1]

R_SCRIPTS = _ROOT / "r_scripts"
FIXTURES = _ROOT / "fixtures"
PUBLISHED = FIXTURES / "published"
RECORDING = FIXTURES / "recorded" / "ewgof.jsonl"
