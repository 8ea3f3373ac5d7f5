"""A pytest plugin: a port file becomes one test for each of its cases.

pytest loads this module in every project, so the harness is imported only once a
port file turns up.
"""

import re
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from .engine.report.types import CaseRow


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
    group.addoption("--parity-baseline", type=Path, help="an earlier report.json")
    group.addoption(
        "--parity-regressions-only",
        action="store_true",
        help="pass unless something is worse than in the baseline",
    )


def _count(text: str) -> int:
    if int(text) < 0:
        raise ValueError(text)
    return int(text)


_BUILT_IN_TABLE = re.compile(
    rb"""(?m)^\s*(\[+(\w+\.?)?|cases\.)["']?(weibull|exponential|fit|pvalue)/"""
)
# A table whose name is "cases" or near it, and then one of our keys.
_CASES_TABLE = re.compile(rb"(?mi)^\s*\[*\s*c[aes]{2,5}\s*[.\]]")
_OUR_KEYS = re.compile(
    rb"""(?ms:^\s*\[.*^\s*([rR]|r\.\w+|python|known_failure)\s*=)"""
    rb"""|\bcall\s*=\s*["'][\w.]+:[\w.]+["']"""
    rb"""|\b(inputs|domain)\b.*(\{\s*\}|\b(support|between|min_n|max_n)\s*=)"""
)


def _is_ours(path: Path) -> bool:
    """Other tools have a port.toml too. Ours with a slip in it, even one that TOML
    cannot parse, must not pass for theirs."""
    from .built_in import SUITE
    from .engine.cases.port_file import read_toml
    from .engine.errors import UsageError

    if not path.is_file():
        return False
    text = path.read_bytes().replace(b"\0", b"")  # which also serves UTF-16
    if _BUILT_IN_TABLE.search(text):
        return True
    if _CASES_TABLE.search(text) and _OUR_KEYS.search(text):
        return True
    try:
        cases = read_toml(path).get("cases")
    except UsageError:
        return False
    if not isinstance(cases, dict):
        return False
    return any(
        SUITE.lookup(id.partition("#")[0]) or isinstance(table, dict) and "r" in table
        for id, table in cases.items()
    )


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> "PortFile | None":
    """Take port.toml and *.port.toml, and any other TOML file given by name."""
    if file_path.suffix != ".toml" or file_path.name == "pyproject.toml":
        return None
    usual = file_path.name == "port.toml" or file_path.name.endswith(".port.toml")
    if parent.session.isinitpath(file_path) or usual and _is_ours(file_path):
        return PortFile.from_parent(parent, path=file_path)
    return None


class PortFile(pytest.File):
    def collect(self) -> Iterator["CaseItem"]:
        from .built_in import SUITE
        from .engine.cases.port_file import read_port
        from .engine.errors import UsageError
        from .engine.report import baseline
        from .engine.run import Comparing

        earlier = self.config.getoption("parity_baseline")
        try:
            self.port = read_port(self.path, SUITE)
            self.comparing = Comparing(
                baseline.read(earlier) if earlier else None,
                self.config.getoption("parity_regressions_only"),
            )
        except UsageError as error:
            raise self.CollectError(str(error)) from None
        # A case that the baseline had and the file has lost is a test too.
        for id in dict.fromkeys([*self.port.cases, *(self.comparing.baseline or ())]):
            yield CaseItem.from_parent(self, name=id)

    def setup(self) -> None:
        from .built_in import SUITE
        from .engine.errors import ParityError
        from .engine.run import opened
        from .engine.settings import Settings

        self._open = ExitStack()
        self._rows: dict[str, CaseRow] = {}
        names = ("reference", "examples", "seed")
        settings = Settings(*(self.config.getoption(f"parity_{n}") for n in names))
        try:
            gate, _ = opened(self.port, list(self.port.cases.values()), SUITE, settings)
        except ParityError as error:
            raise pytest.fail.Exception(str(error), pytrace=False) from None
        self.gate = self._open.enter_context(gate)

    def teardown(self) -> None:
        self._open.close()

    def row(self, id: str) -> "CaseRow":
        """The choices of one table run together, as they may share a known failure."""
        from .engine.errors import ParityError
        from .engine.report.case_row import case_row
        from .engine.report.document import strict

        if id not in self._rows:
            heading = self.port.cases[id].heading
            table = [one for one in self.port.cases.values() if one.heading == heading]
            try:
                for result in map(self.gate.diagnosed, self.gate.verdicts(table)):
                    self._rows[result.port_case.id] = strict(
                        case_row(result, self.port)
                    )
            except ParityError as error:
                raise pytest.fail.Exception(str(error), pytrace=False) from None
        return self._rows[id]


class CaseItem(pytest.Item):
    def runtest(self) -> None:
        from .engine.report import baseline, words
        from .engine.text import plain

        file = self.parent
        assert isinstance(file, PortFile)
        cases = [file.row(self.name)] if self.name in file.port.cases else []
        against = f"{file.port.name} against {file.gate.reference.describe()['words']}"
        self.user_properties.append(("weibull-parity", plain(against)))
        lines = []
        if (before := file.comparing.baseline) is not None:
            own = {id: old for id, old in before.items() if id == self.name}
            lines = [
                words.change(c) for c in baseline.changes(own, cases) if c["fails"]
            ]
        for case in cases:
            if not case["passed"] and (lines or not file.comparing.regressions_only):
                lines += [f"{case['verdict']}: {against}", *words.failure(case)]
            if not lines and (case["known_failure"] or not case["passed"]):
                why = case["known_failure"] or "it is no worse than in the baseline"
                said = [f"known failure {self.name}: {why}"]
                if case["hiding"]:
                    said.append(f"{self.name} now: {case['hiding']}")
                self.user_properties += (("weibull-parity", plain(s)) for s in said)
                pytest.xfail(plain(why))
        if lines:
            pytest.fail(plain("\n".join(lines)), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name


def pytest_terminal_summary(terminalreporter: Any) -> None:
    """Say what was compared with what, which a passing test would not."""
    stats = terminalreporter.stats
    reports = [r for key in ("passed", "failed", "xfailed") for r in stats.get(key, [])]
    said = (p for report in reports for p in getattr(report, "user_properties", ()))
    for line in dict.fromkeys(text for name, text in said if name == "weibull-parity"):
        terminalreporter.write_line(f"weibull-parity: {line}")
