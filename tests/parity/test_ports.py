"""Port files, and ports that misbehave."""

import json
import shutil
import sys

import pytest
from gate import ROOT, check, check_function, invoke, write_port

from weibull_parity.engine.process import child

FEW = ("--examples", 10)
COMMAND = json.dumps([sys.executable, "ported.py"])


@pytest.mark.parametrize(
    "body, words",
    [
        ("return 1 / 0", "raised ZeroDivisionError"),
        ("raise ValueError('no')", "On a valid sample, the port raised ValueError: no"),
        ("time.sleep(600)", "timed out: no answer in 2 s"),
        ("print('debug'); return 1.0", "printed to standard output: 'debug'"),
        ("os.write(1, b'raw'); return 1.0", "printed to standard output: 'raw'"),
        ("sys.exit(0)", "exited"),
        ("os._exit(0)", "exited with status 0"),
        ("os.abort()", "killed by signal 6"),
        ("x.sort(); return gof.statistic(x, 'st1')", "changed its input"),
        ("return '1.0'", "which is not a number"),
        ("return None", "which is not a number"),
        ("return True", "which is not a number"),
        ("return np.ones(2)", "which is not a number"),
        ("return float(input())", "raised EOFError"),
    ],
)
def test_a_port_that_misbehaves_fails_its_case_and_the_run_goes_on(
    tmp_path, body, words
):
    toml = """
        [cases."weibull/st1"]
        call = "ported:f"
        timeout = 2

        [cases."weibull/st2"]
        call = "weibull_gof:statistic"
        kwargs = { test = "st2" }
    """
    port = write_port(tmp_path, toml, f"def f(x): {body}")
    run = check(tmp_path, "--port", port, *FEW)
    assert run.status == 1 and words in run.output
    assert [case["verdict"] for case in run.report["cases"]] == ["mismatch", "match"]


def test_a_missing_module_is_named(tmp_path):
    port = write_port(tmp_path, '[cases."weibull/st1"]\ncall = "absent:f"')
    run = check(tmp_path, "--port", port)
    assert run.status == 1 and "could not be loaded: ModuleNotFoundError" in run.output


def test_a_class_with_declared_differences_is_explained(tmp_path):
    toml = """
        [cases."weibull/watson/me"]
        call = "ported:Watson"
        init = { shape = 1 }
        method = "execute_statistic"
        expected = ["unfitted", "unscaled"]
        reason = "Tests a fully specified law."
    """
    code = """
        class Watson:
            def __init__(self, shape):
                self.shape = shape

            def execute_statistic(self, x):
                n, u = len(x), 1 - np.exp(-np.sort(x) ** self.shape)
                w2 = 1 / (12 * n) + np.sum((u - (np.arange(n) + 0.5) / n) ** 2)
                return w2 - n * (u.mean() - 0.5) ** 2
    """
    run = check(tmp_path, "--port", write_port(tmp_path, toml, code))
    assert (run.status, run.case["verdict"]) == (0, "explained")
    assert run.case["causes"] == ["unfitted", "unscaled"]
    assert "Tests a fully specified law." in run.output


@pytest.mark.parametrize(
    "answer, status, words",
    [
        ("print(gof.statistic(x, 'st1'))", 0, "match"),
        ("print('null')", 1, "answered null"),
        ("print('nan')", 1, "returned NaN"),
        ("print('hello')", 1, "'hello', which is not a number"),
        ("print(1.0); print(2.0)", 1, "more lines than it was given"),
        ("sys.exit('broken')", 1, "exited with status 1 without an answer: broken"),
        ("time.sleep(600)", 1, "timed out"),
    ],
)
def test_a_command_is_a_port(tmp_path, monkeypatch, answer, status, words):
    monkeypatch.setattr(child, "STARTUP_SECONDS", 0)
    timeout = 2 if "sleep" in answer else 60
    toml = f"""
        [cases."weibull/st1"]
        command = {COMMAND}
        timeout = {timeout}
    """
    code = f"import json\nfor x in map(json.loads, sys.stdin): {answer}"
    run = check(tmp_path, "--port", write_port(tmp_path, toml, code), *FEW)
    assert run.status == status and words in run.output


def test_a_command_gets_the_null_samples_of_a_pvalue_case(tmp_path):
    toml = f'[cases."pvalue/weibull/ts"]\ncommand = {COMMAND}'
    code = """
        import json
        for x, null in map(json.loads, sys.stdin):
            print(gof.goodness_of_fit(x, "ts", null_samples=null).pvalue)
    """
    assert check(tmp_path, "--port", write_port(tmp_path, toml, code)).status == 0


@pytest.mark.parametrize("name", ["./absent", "./port.toml", "./no-interpreter"])
def test_a_command_that_cannot_start_is_named_and_not_excused(tmp_path, name):
    (tmp_path / "no-interpreter").write_text("#!/absent\n")
    (tmp_path / "no-interpreter").chmod(0o755)
    toml = f'[cases."weibull/st1"]\ncommand = ["{name}"]\nknown_failure = "Wrong."'
    run = check(tmp_path, "--port", write_port(tmp_path, toml))
    assert run.status == 1 and f"could not be started: '{name}'" in run.output


AD = '[cases."weibull/ad/mle"]\n'
CALL = 'call = "m:f"\n'
OWN = '[cases.own]\ncall = "m:f"\nr = { call = "mean" }\n'


@pytest.mark.parametrize(
    "toml, words",
    [
        (
            AD + 'cal = "m:f"',
            "unknown key 'cal' in [cases.\"weibull/ad/mle\"]. "
            "The nearest valid one is 'call'",
        ),
        ('nmae = "a"', "'name'"),
        ('[cases."weibull/ad/ml"]\n' + CALL, "nearest valid one is 'weibull/ad/mle'"),
        (AD + CALL + 'expected = ["unfited"]', "nearest valid one is 'unfitted'"),
        (AD + CALL + 'expected = "unfitted"', "must be a list of strings"),
        (AD + CALL + 'expected = ["window=2"]', "does not apply to this case"),
        (AD + CALL + 'expected = ["estimator=mm"]', "'estimator=me'"),
        (AD + CALL + 'expected = ["unfitted=1"]', "takes no value"),
        (AD + CALL + 'expected = ["inexact-solver=0.5"]', "no valid value"),
        (AD + CALL + 'expected = ["unfitted", "estimator=me"]', "set the same thing"),
        (AD + CALL + "tolerance = { relative = 0.1 }", "built-in case"),
        (AD + CALL + 'command = ["a"]', "either call or command"),
        (AD + CALL + "init = {}", "needs method"),
        (AD + CALL + "timeout = 0", "above 0"),
        (AD + 'call = "m.f"', "package.module:name"),
        (AD + "call =\n", "line 2"),
        (OWN + "tolerance = { relative = 1e-6 }", "needs a reason"),
        (OWN + 'domain = { support = "reel" }', "'real'"),
        (OWN + "domain = { min_n = 9, max_n = 8 }", "min_n"),
        (OWN + 'expected = ["unsorted"]', "no model"),
        ("format = 2", "newer"),
        ('name = "empty"', "checking nothing is a failure"),
    ],
)
def test_a_mistake_in_the_file_is_named(tmp_path, toml, words):
    run = invoke("check", "--port", write_port(tmp_path, toml))
    assert run.status == 2 and words in run.output


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_port_file_saved_by_windows_is_read(tmp_path, encoding):
    (tmp_path / "port.toml").write_text(AD + CALL, encoding, newline="\r\n")
    assert "weibull/ad/mle" in invoke("cases", "--port", tmp_path / "port.toml").output


def test_a_declared_solver_is_bounded_and_not_waved_through(tmp_path):
    body = """
        fit = gof.fit(x)
        shape = fit.shape * (1 + {} * np.sin(len(x)))
        return gof.statistic(x, params=(shape, fit.scale))
    """
    declared = 'expected = ["inexact-solver=1e-5"]'
    run = check_function(tmp_path, "weibull/ad/mle", body.format(9e-6), declared)
    assert run.status == 0 and "bounded by inexact-solver" in run.output
    assert (
        check_function(tmp_path, "weibull/ad/mle", body.format(1e-3), declared).status
        == 1
    )


def test_the_worked_example_fails_for_its_mistake_and_passes_once_fixed(tmp_path):
    folder = shutil.copytree(
        ROOT / "examples/port",
        tmp_path / "port",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    run = check(tmp_path, "--port", folder / "port.toml")
    found = [(case["verdict"], case["diagnosis"]) for case in run.report["cases"]]
    assert found == [("mismatch", ["variance-over-n"]), ("explained", [])]
    source = folder / "my_port.py"
    source.write_text(source.read_text().replace("np.std(z)", "np.std(z, ddof=1)"))
    assert check(tmp_path, "--port", folder / "port.toml").status == 0


def test_pytest_makes_a_test_of_each_case(pytester):
    port = ROOT / "examples/port/port.toml"
    result = pytester.runpytest_subprocess(
        port, "--parity-reference=recorded", "-v", "-p", "no:cacheprovider"
    )
    result.assert_outcomes(passed=1, failed=1)
    result.stdout.fnmatch_lines(
        ["*weibull/ad/me FAILED*", "*divides the variance by n*"]
    )
    result.stdout.fnmatch_lines(["weibull-parity: my-port against the recording*"])


def test_pytest_finds_port_files_and_names_their_mistakes(pytester):
    pytester.makefile(".toml", **{"other": "a = 1", "mine.port": AD + 'cal = "m:f"'})
    pytester.makefile(".toml", port=AD + 'cal = "m:f"')
    result = pytester.runpytest_subprocess()
    assert result.ret == pytest.ExitCode.INTERRUPTED
    result.stdout.fnmatch_lines(["*nearest valid one is 'call'*"])
