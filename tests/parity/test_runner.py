"""A fault in a port's process is blamed on its own sample, and on no later one."""

import textwrap
from contextlib import closing

import numpy as np
import pytest

from weibull_parity.engine.cases.port import Port, PortCase
from weibull_parity.engine.cases.sample import PLAIN, Sample
from weibull_parity.engine.ports.runner import Runner
from weibull_parity.ewgof.suite import SUITE

PORTED = """
    import os, time

    damaged = False

    def total(x):
        return 0.0 if damaged else x.sum(axis=-1)

    def damages(x):
        global damaged
        if damaged := len(x) == 7:
            raise SystemExit
        return x.sum()

    def prints(x):
        if x.shape[-1] == 7:
            print("seven")
        return total(x)

    def exits(x):
        return os._exit(0) if x.shape[-1] == 7 else total(x)

    def prints_for_rows(x):
        if x.ndim > 1:
            print("rows")
        return total(x)

    def slow(x):
        time.sleep(0.5)
        return total(x)
"""


@pytest.fixture
def ask(tmp_path):
    (tmp_path / "ported.py").write_text(textwrap.dedent(PORTED))
    with closing(Runner(Port("ported", {}, (tmp_path,)))) as runner:

        def ask(name, sizes, **fields):
            port_case = PortCase(
                SUITE.cases["exponential/gini"], f"ported:{name}", **fields
            )
            samples = [Sample.of("ones", PLAIN, np.ones(n)) for n in sizes]
            return [r.crash or r.number for r in runner.results(port_case, samples)]

        yield ask


def test_a_process_is_not_used_again_after_a_fatal_last_reply(ask):
    assert ask("damages", [5, 7]) == [5, "exited, by SystemExit(None)"]
    assert ask("total", [5, 6]) == [5, 6]


@pytest.mark.parametrize("name, words", [("prints", "seven"), ("exits", "status 0")])
def test_among_rows_the_sample_at_fault_is_found(ask, name, words):
    *before, failure = ask(name, [5, 5, 7, 6], takes_rows=True)
    assert before == [5, 5] and words in failure


def test_a_fault_that_only_rows_show_is_still_a_failure(ask):
    (failure,) = ask("prints_for_rows", [5, 5], takes_rows=True)
    assert "printed to standard output: 'rows'" in failure


def test_the_timeout_is_for_each_sample_also_among_rows(ask):
    sizes = [3, 4, 5, 6, 7, 8]
    assert ask("slow", sizes, takes_rows=True, timeout=2) == sizes
