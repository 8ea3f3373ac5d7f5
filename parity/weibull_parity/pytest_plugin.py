"""A pytest plugin: a port file becomes one test for each of its cases.

pytest loads this module in every project, so the harness is imported only once a
port file turns up.
"""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("weibull-parity", "checking a port file against R")
    group.addoption(
        "--parity-reference",
        choices=("auto", "live", "recorded"),
        default="auto",
        help="auto uses live R where it works, and the recording otherwise",
    )
    group.addoption("--parity-examples", type=_count, help="generated samples a case")
    group.addoption("--parity-seed", type=_count, default=0, help="their seed")


def _count(text: str) -> int:
    if int(text) < 0:
        raise ValueError(text)
    return int(text)


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> "PortFile | None":
    """Take port.toml and *.port.toml, and any other TOML file given by name."""
    if file_path.suffix != ".toml" or file_path.name == "pyproject.toml":
        return None
    usual = file_path.name == "port.toml" or file_path.name.endswith(".port.toml")
    if (
        usual
        and b"cases" in file_path.read_bytes()
        or parent.session.isinitpath(file_path)
    ):
        return PortFile.from_parent(parent, path=file_path)
    return None


class PortFile(pytest.File):
    def collect(self) -> Iterator["CaseItem"]:
        from .errors import UsageError
        from .ports.file import read_port

        try:
            self.port = read_port(self.path)
        except UsageError as error:
            raise self.CollectError(str(error)) from None
        for id in self.port.entries:
            yield CaseItem.from_parent(self, name=id)

    def setup(self) -> None:
        from .check import Gate
        from .errors import ParityError
        from .reference.choose import Settings, choose
        from .report.document import reference_words

        self._open = ExitStack()
        names = ("reference", "examples", "seed")
        settings = Settings(*(self.config.getoption(f"parity_{n}") for n in names))
        cases = [entry.case for entry in self.port.entries.values()]
        try:
            reference, _ = choose(self.port, cases, settings)
        except ParityError as error:
            raise pytest.fail.Exception(str(error), pytrace=False) from None
        self.gate = self._open.enter_context(Gate(self.port, reference, settings))
        self.against = (
            f"{self.port.name} against {reference_words(reference.describe())}"
        )

    def teardown(self) -> None:
        self._open.close()


class CaseItem(pytest.Item):
    def runtest(self) -> None:
        from .report import cases, text

        file = self.parent
        assert isinstance(file, PortFile)
        (result,) = file.gate.run([file.port.entries[self.name]])
        self.user_properties.append(("weibull-parity", text.plain(file.against)))
        if not result.passed:
            lines = [
                f"{result.verdict}: {file.against}",
                *text.failure(cases.record(result)),
            ]
            pytest.fail(text.plain("\n".join(lines)), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name


def pytest_terminal_summary(terminalreporter: Any) -> None:
    """Say what was compared with what, which a passing test would not."""
    reports = [
        r for key in ("passed", "failed") for r in terminalreporter.stats.get(key, [])
    ]
    said = (p for report in reports for p in getattr(report, "user_properties", ()))
    for line in dict.fromkeys(
        value for name, value in said if name == "weibull-parity"
    ):
        terminalreporter.write_line(f"weibull-parity: {line}")
