"""What R is started with, and what is wrong where it does not start."""

import os
import re
import shutil
import sys
from contextlib import closing, suppress
from importlib import metadata
from pathlib import Path

from ..process.child import STARTUP_SECONDS, Child, Stopped

_MARK = "weibull-parity:"
_LOCALE = {"LANGUAGE": "en", "LC_ALL": "C.UTF-8"}


def rscript() -> str | None:
    """That of the R which rpy2 will embed."""
    if home := os.environ.get("R_HOME"):
        return shutil.which("Rscript", path=Path(home, "bin"))
    if found := shutil.which("Rscript"):
        return found
    home = _home_in_the_registry()
    return shutil.which("Rscript", path=Path(home, "bin")) if home else None


def _home_in_the_registry() -> str:
    """R's installer for Windows does not put it on PATH."""
    if sys.platform != "win32":
        return ""
    import winreg

    for root in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
        with suppress(OSError), winreg.OpenKey(root, r"Software\R-core\R") as key:
            return winreg.QueryValueEx(key, "InstallPath")[0]
    return ""


def _value_of(code: str) -> str:
    """The text that `code` gives, in an R that has read the user's profile."""
    if not (program := rscript()):
        return ""
    try:
        argv = [program, "--no-restore", "-e", f'writeLines(c("", "{_MARK}", {code}))']
        with closing(Child(argv, env=_LOCALE)) as r:
            r.send("", last=True)
            for _ in range(10_000):  # a profile may print too
                if r.read(STARTUP_SECONDS).strip() == _MARK:
                    return r.read(STARTUP_SECONDS).strip()
    except Stopped:
        pass
    return ""


def environment() -> dict[str, str]:
    """The workers read no profile, so they are told the library paths that it sets."""
    found = {**_LOCALE, "R_NSIZE": "1M"}  # which spares R many garbage collections
    # rpy2 3.6 runs an Rscript of its own, and copies the variables that it ends with.
    found |= {"R_PROFILE": os.devnull, "R_PROFILE_USER": os.devnull}
    if paths := _value_of("paste(.libPaths(), collapse = .Platform$path.sep)"):
        found["R_LIBS"] = paths
    return found


def _version(text: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", text)[:3]))


def why_not(problem: str, packages: list[str]) -> str:
    """Each piece that is missing or too old, and its cure. `problem` is rpy2's word."""
    if not rscript():
        if home := os.environ.get("R_HOME"):
            return f"R_HOME is {home}, which holds no R: unset it, or install R there"
        return "R is missing: install R, and put it on PATH"
    names = ", ".join(f'"{package}"' for package in packages)
    absent = f'Filter(function(p) system.file(package = p) == "", c({names}))'
    missing = _value_of(f'paste({absent}, collapse = " ")').split()
    if missing:
        return f"{_about_rpy2(problem)}; and {lacks(missing)}"
    return _about_rpy2(problem)


def _about_rpy2(problem: str) -> str:
    r = _value_of("format(getRversion())")
    is_old = bool(r) and _version(r) < (4, 5)
    # Only 3.6.7 onwards needs R 4.5. But an earlier 3.6 brings the newest
    # rpy2-rinterface with it, so 3.5 is the plain choice for an older R.
    install = "pip install 'rpy2<3.6'" if is_old else "pip install rpy2"
    try:
        rpy2 = metadata.version("rpy2")
    except metadata.PackageNotFoundError:
        return f"rpy2 is missing: run {install}"
    if is_old and _version(rpy2) >= (3, 6, 7):
        return (
            f"R {r} is too old for rpy2 {rpy2}, which needs R 4.5: run {install}, "
            "or install a newer R"
        )
    compiled = "rpy2" if is_old else "rpy2-rinterface"  # a package of its own in 3.6
    return (
        f"rpy2 {rpy2} cannot start R {r} ({problem}): build it for this R, by "
        f"{install} --force-reinstall --no-binary {compiled}"
    )


def lacks(packages: list[str]) -> str:
    names = ", ".join(f'"{package}"' for package in packages)
    return (
        f"R lacks {', '.join(packages)}: in R, run install.packages(c({names})). "
        "Building from source needs a C++ compiler and R's headers (on Debian and "
        "Ubuntu, the package r-base-dev)"
    )
