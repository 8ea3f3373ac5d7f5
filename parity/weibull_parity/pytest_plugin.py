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


def _is_ours(path: Path) -> bool:
    """Other tools have a port.toml too. Ours names a built-in case, or an R call."""
    from .engine.errors import UsageError
    from .engine.ports.file import read_toml
    from .ewgof.cases import lookup

    try:
        cases = read_toml(path).get("cases")
    except UsageError:  # ours with a slip in it must not pass for another's
        heads = (b'[cases."weibull/', b'[cases."exponential/', b'[cases."fit/')
        return path.is_file() and any(head in path.read_bytes() for head in heads)
    return isinstance(cases, dict) and any(
        lookup(id.partition("#")[0])
        or isinstance(table, dict)
        and isinstance(table.get("r"), dict)
        and "call" in table["r"]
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
        from .engine.errors import UsageError
        from .engine.ports.file import read_port
        from .engine.report import baseline
        from .ewgof.suite import SUITE
        from .run import Comparing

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
        for id in dict.fromkeys([*self.port.entries, *(self.comparing.before or ())]):
            yield CaseItem.from_parent(self, name=id)

    def setup(self) -> None:
        from .engine.errors import ParityError
        from .engine.reference.choose import Settings
        from .run import opened

        self._open = ExitStack()
        names = ("reference", "examples", "seed")
        settings = Settings(*(self.config.getoption(f"parity_{n}") for n in names))
        try:
            gate, _ = opened(self.port, list(self.port.entries.values()), settings)
        except ParityError as error:
            raise pytest.fail.Exception(str(error), pytrace=False) from None
        self.gate = self._open.enter_context(gate)
        self.against = f"{self.port.name} against {gate.reference.describe()['words']}"

    def teardown(self) -> None:
        self._open.close()


class CaseItem(pytest.Item):
    def runtest(self) -> None:
        from .engine.report import baseline, words
        from .engine.report.cases import record
        from .engine.report.document import strict
        from .engine.text import plain

        file = self.parent
        assert isinstance(file, PortFile)
        entries = [e for e in file.port.entries.values() if e.id == self.name]
        results = map(file.gate.looked_into, file.gate.verdicts(entries))
        cases = [strict(record(result, file.port)) for result in results]
        self.user_properties.append(("weibull-parity", plain(file.against)))
        lines = []
        if (before := file.comparing.before) is not None:
            own = {id: old for id, old in before.items() if id == self.name}
            lines = [
                words.change(c) for c in baseline.changes(own, cases) if c["fails"]
            ]
        for case in cases:
            if not case["passed"] and (lines or not file.comparing.regressions_only):
                lines += [f"{case['verdict']}: {file.against}", *words.failure(case)]
            if not lines and (case["known_failure"] or not case["passed"]):
                why = plain(
                    case["known_failure"] or "it is no worse than in the baseline"
                )
                self.user_properties.append(
                    ("weibull-parity", f"known failure {plain(self.name)}: {why}")
                )
                pytest.xfail(why)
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
