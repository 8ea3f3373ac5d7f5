"""Which files pytest takes for port files."""

import pytest

CASE = '[cases."weibull/st1"]\n'
OWN = '[cases.mean]\ncall = "numpy:mean"\n'


def collected(pytester, content):
    (pytester.path / "port.toml").write_bytes(content)
    pytester.makepyfile("def test_own(): pass")
    return pytester.runpytest_inprocess("--collect-only")


@pytest.mark.parametrize(
    "content",
    [
        CASE + 'call = "m:f',
        '[cases."weibull/st1"\ncall = "m:f"',
        '[case."weibull/st1"]\ncall = "m:f"',
        '[Cases."weibull/st1"]\ncall = "m:f"',
        '[tests."weibull/st1"]\ncall = "m:f"',
        '["weibull/st1"]\ncall = "m:f"',
        '[cases."weibul/st1"]\ncall = "m:f"',
        CASE + 'call = "m:f"\n' + CASE + 'call = "m:g"',
        OWN + 'rr = "mean(x)"',
        OWN + "r = mean(x)",
        '[cases.mean]\npython = "x.mean()"\nR = "mean(x)"',
        '[cases.mean]\ncommand = ["./port"]\nR = { call = "mean(x)" }',
        '[cases.mean]\ninputs = { x = {} }\npyhton = "x.mean()"\nrr = "mean(x)"',
    ],
)
def test_a_port_file_with_a_typo_is_an_error(pytester, content):
    result = collected(pytester, content.encode())
    assert result.ret == pytest.ExitCode.INTERRUPTED
    result.stdout.fnmatch_lines(["*ERROR collecting port.toml*"])


@pytest.mark.parametrize(
    "content",
    [
        b"[server]\nport = 8080",
        b"[server\nport = 8080",
        b'[cases.login]\nurl = "/login"',
        b'[cases.build]\ncommand = ["make"]',
        b'[tool]\npython = "3.12"',
        b'[app]\ncall = "app.main:run"',
        b"\xff\xfe\x00binary",
        b"",
    ],
)
def test_another_tool_s_file_is_left_alone(pytester, content):
    result = collected(pytester, content)
    assert result.ret == pytest.ExitCode.OK and "port.toml" not in result.stdout.str()
