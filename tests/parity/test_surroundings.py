"""The run in unfriendly surroundings: locales, profiles, full disks, other projects."""

import hashlib
import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import closing

import pytest
from gate import (
    check,
    check_function,
    invoke,
    is_running,
    spawn,
    wait_until,
    write_port,
)

from weibull_parity.engine.process.child import Child, Stopped
from weibull_parity.engine.r import setup
from weibull_parity.paths import RECORDING

live = pytest.mark.live

ONE = ["--case", "weibull/ad/mle", "--examples", 3]
LIVE = ["check", "--reference", "live", *ONE]


def rscript(code, cwd):
    subprocess.run(["Rscript", "-e", code], cwd=cwd, check=True, capture_output=True)


@live
def test_a_workspace_or_a_profile_cannot_redefine_a_function(tmp_path):
    forged = "WEDF.test <- function(...) list(statistic = 1); sort <- rev"
    rscript(f"{forged}; save.image()", tmp_path)
    (tmp_path / ".Rprofile").write_text(
        f"{forged}\nattach(list(WEDF.test = WEDF.test), name = 'forged')\n"
        'cat("hello\\n"); options(OutDec = ",")\n'
    )
    assert spawn(*LIVE, cwd=tmp_path).returncode == 0


@live
def test_a_profile_s_library_paths_still_work(tmp_path, monkeypatch):
    (tmp_path / "own").mkdir()
    (tmp_path / ".Rprofile").write_text('.libPaths("own")\n')
    monkeypatch.chdir(tmp_path)
    toml = """
        [cases.own]
        call = "ported:f"
        r = { call = 'sum(basename(.libPaths()) == "own")' }
    """
    port = write_port(tmp_path, toml, "def f(x): return 1")
    assert (
        check(tmp_path, "--port", port, "--examples", 0, reference="live").status == 0
    )


@live
def test_each_case_gets_its_own_package_s_function(tmp_path):
    case = """
        [cases.{0}{1}]
        call = "ported:f"
        r.package = "{0}"
        r.call = 'environmentName(environment(ad.test)) == "{0}"'
    """
    names = ["goftest", "nortest"] * 3
    toml = "".join(case.format(name, k) for k, name in enumerate(names))
    port = write_port(tmp_path, toml, "def f(x): return 1")
    assert (
        check(tmp_path, "--port", port, "--examples", 0, reference="live").status == 0
    )


def test_a_pipe_that_is_not_utf_8_takes_the_report():
    done = spawn("check", "--reference", "recorded", *ONE, PYTHONIOENCODING="cp1252")
    assert done.returncode == 0 and b"0.2345 -> 0.234532" in done.stdout


@live
def test_live_r_works_in_the_c_locale_with_a_path_that_is_not_ascii(tmp_path):
    (folder := tmp_path / "données").mkdir()
    (folder / "moyenne.R").write_text("f <- function(x) mean(x) # é\n", "utf-8")
    toml = '[cases.own]\ncall = "numpy:mean"\nr = { call = "f", source = "moyenne.R" }'
    arguments = [
        "--reference",
        "live",
        "--examples",
        0,
        "--port",
        write_port(folder, toml),
    ]
    done = spawn("check", *arguments, cwd=folder, LC_ALL="C", TMPDIR=str(folder))
    assert done.returncode == 0, done.stderr


@live
def test_a_decimal_comma_in_r_is_read(tmp_path, monkeypatch):
    built = ["localedef", "-i", "de_DE", "-f", "UTF-8", tmp_path / "comma"]
    if not shutil.which("localedef") or subprocess.run(built).returncode:
        pytest.skip("needs the sources of the system's locales")
    monkeypatch.setenv("LOCPATH", str(tmp_path))
    code = 'stopifnot(Sys.setlocale("LC_NUMERIC", "comma") == "comma"); mean(x)'
    toml = f"[cases.own]\ncall = 'numpy:mean'\nr = {{ call = '{code}' }}"
    port = write_port(tmp_path, toml)
    run = check(tmp_path, "--port", port, "--examples", 0, reference="live")
    assert run.case["verdict"] == "match"


def test_a_folder_that_cannot_be_written_stops_the_run_at_once(tmp_path):
    (tmp_path / "file").touch()
    run = invoke("check", "--out", tmp_path / "file/out")
    assert run.status == 2 and "cannot be written" in run.output


def test_a_full_disk_costs_neither_the_verdict_nor_the_old_report(
    tmp_path, monkeypatch
):
    assert check(tmp_path, *ONE).status == 0

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    port = write_port(tmp_path, '[cases."weibull/st1"]\ncall = "numpy:mean"')
    arguments = ["--reference", "recorded", "--examples", 3, "--out", tmp_path / "out"]
    run = invoke("check", "--port", port, *arguments)
    assert run.status == 1 and "FAILED" in run.output and "No space left" in run.output
    assert {path.suffix for path in (tmp_path / "out").iterdir()} == {".old"}


def test_a_recording_that_is_given_is_used(tmp_path):
    run = check(tmp_path, *ONE, "--recording", RECORDING, reference="auto")
    assert run.report["reference"]["kind"] == "recorded"
    assert check(tmp_path, *ONE, "--recording", RECORDING, reference="live").status == 2


def test_a_deeply_nested_recording_is_named(tmp_path):
    line = "[" * 100_000
    last = json.dumps({"sha256": hashlib.sha256(line.encode()).hexdigest()})
    (tmp_path / "deep").write_text(f"{line}\n{last}")
    run = check(tmp_path, *ONE, "--recording", tmp_path / "deep")
    assert run.status == 1 and "was altered" in run.output


@pytest.mark.parametrize("descriptor, status", [(2, 0), (1, 1)])
def test_a_flood_of_output_reaches_no_disk(tmp_path, descriptor, status):
    body = f"""
        import stat
        assert not stat.S_ISREG(os.fstat({descriptor}).st_mode)
        os.write({descriptor}, bytes(range(32, 127)) * 10_000)
        return gof.statistic(x, 'st1')
    """
    run = check_function(tmp_path, "weibull/st1", body, "", "--examples", 3)
    assert run.status == status and "AssertionError" not in run.output


def test_a_command_gets_time_to_start(tmp_path):
    toml = f"""
        [cases."exponential/epps_pulley"]
        command = ['{sys.executable}', "ported.py"]
        timeout = 3
    """
    code = """
        import json
        time.sleep(4)
        for x in map(json.loads, sys.stdin):
            print(gof.statistic(x, "epps_pulley", "exponential"), flush=True)
    """
    assert check(tmp_path, "--port", write_port(tmp_path, toml, code)).status == 0


def started(tmp_path, port, *more):
    """The run, and the process of its port, once that has written its id."""
    command = ["check", "--reference", "recorded", "--port", port, *more]
    process = subprocess.Popen(
        [sys.executable, "-m", "weibull_parity", *command], stderr=subprocess.PIPE
    )
    note = tmp_path / "pid"
    wait_until(lambda: note.exists() and note.read_text().endswith("\n"))
    return process, int(note.read_text())


def test_a_command_does_not_outlive_a_killed_run(tmp_path):
    toml = '[cases."weibull/st1"]\ncommand = ["sh", "-c", "echo $$ > pid; sleep 600"]'
    process, port = started(tmp_path, write_port(tmp_path, toml))
    with process:
        process.kill()
    wait_until(lambda: not is_running(port))


def test_nor_does_one_whose_run_is_killed_while_starting_it(tmp_path):
    code = """if True:
        import os, signal
        from weibull_parity.engine.process.child import Child
        def killed(child):
            print(child.process.pid, flush=True)
            os.kill(os.getpid(), signal.SIGKILL)
        Child._guarded = killed
        Child.command(["sleep", "100"], None)
    """
    env = {**os.environ, "TMPDIR": str(tmp_path)}
    port = subprocess.run([sys.executable, "-c", code], capture_output=True, env=env)
    wait_until(lambda: not is_running(int(port.stdout)))


def test_a_command_starts_as_it_would_by_itself(monkeypatch):
    monkeypatch.setenv("no.shell-name", "kept")
    with closing(Child.command(["printenv", "no.shell-name"], None)) as child:
        assert child.read(60) == "kept"
    with closing(Child.command(["sh", "-c", "kill -s PIPE $$"], None)) as child:
        with pytest.raises(Stopped, match="killed by signal"):
            child.read(60)


def test_termination_during_a_search_is_clean(tmp_path):
    code = f"""
        calls = iter(range(10**9))
        def f(x):
            if next(calls) == 30:  # past the fixed samples
                open({str(tmp_path / "pid")!r}, "w").write(f"{{os.getpid()}}\\n")
            return gof.statistic(x, "st1")
    """
    port = write_port(tmp_path, '[cases."weibull/st1"]\ncall = "ported:f"', code)
    process, _ = started(tmp_path, port, "--examples", "0", "--search", "600")
    process.send_signal(signal.SIGTERM)
    errors = process.communicate(timeout=60)[1].decode()
    assert process.returncode == 143 and "Traceback" not in errors


@pytest.mark.parametrize(
    "content", ['[cases.harbour]\nname = "Oslo"', "cases = [1, 2]", "cases = = broken"]
)
def test_pytest_leaves_another_tool_s_port_file_alone(pytester, content):
    pytester.makefile(".toml", port=content)
    pytester.makepyfile("def test_own(): pass")
    pytester.runpytest_inprocess().assert_outcomes(passed=1)


@pytest.mark.parametrize(
    "r, rpy2, absent, words",
    [
        ("4.2.2", "3.6.7", "", ["R 4.2.2 is too old for rpy2 3.6.7", "'rpy2<3.6'"]),
        ("4.5.1", "3.6.4", "", ["--no-binary rpy2-rinterface"]),
        ("4.2.2", None, "EWGoF", ["rpy2 is missing", "'rpy2<3.6'", "R lacks EWGoF"]),
        ("4.6.0", None, "", ["rpy2 is missing: run pip install rpy2"]),
    ],
)
def test_each_piece_that_is_missing_is_named_with_its_cure(
    monkeypatch, r, rpy2, absent, words
):
    def version(name):
        if rpy2 is None:
            raise setup.metadata.PackageNotFoundError(name)
        return rpy2

    monkeypatch.setattr(setup, "rscript", lambda: "Rscript")
    monkeypatch.setattr(
        setup, "_value_of", lambda code: r if "getR" in code else absent
    )
    monkeypatch.setattr(setup.metadata, "version", version)
    said = setup.why_not("undefined symbol: R_getVar", ["EWGoF"])
    assert [part for part in words if part not in said] == []


@live
def test_a_missing_package_is_named_with_its_cure(tmp_path):
    toml = '[cases.own]\ncall = "m:f"\nr = { package = "absent", call = "f" }'
    run = check(tmp_path, "--port", write_port(tmp_path, toml), reference="live")
    assert run.status == 3 and 'install.packages(c("absent"))' in run.output
