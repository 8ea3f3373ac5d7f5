"""Every case stands alone: in R's state, in its packages, and beside other workers."""

import pytest
from gate import check, invoke, spawn, write_port

import weibull_parity as parity

pytestmark = pytest.mark.live

# The second case is right only in a fresh R, and the third only after the first.
LEAKING = """
    [defaults]
    domain = { max_n = 5 }

    [cases.meddles]
    python = "1"
    r = '''
    options(contrasts = c("contr.sum", "contr.poly")); library(splines)
    setwd(R.home()); RNGkind("Wichmann-Hill"); leaked <<- 1; Sys.setenv(LEAKED = 1); 1
    '''

    [cases.fresh]
    python = "[1] * 6"
    r = '''
    c(getOption("contrasts")[[1]] == "contr.treatment",
      !"package:splines" %in% search(),
      getwd() != R.home(), RNGkind()[1] == "Mersenne-Twister", !exists("leaked"),
      Sys.getenv("LEAKED") == "")
    '''

    [cases.draws]
    python = "1"
    r = "1 + 0 * runif(1)"
"""


def test_nothing_carries_over_to_another_case_in_check_or_in_record(tmp_path):
    port = ["--port", write_port(tmp_path, LEAKING), "--examples", 2, "--jobs", 1]
    assert check(tmp_path, *port, reference="live").status == 0
    assert invoke("record", *port).status == 0
    assert check(tmp_path, *port).status == 0


def test_the_same_record_command_gives_the_same_file(tmp_path):
    toml = '[cases.a]\npython = "x"\nr = "sample(x)"\ndomain = { max_n = 4 }'
    port, files = write_port(tmp_path, toml), [tmp_path / "a", tmp_path / "b"]
    for file in files:
        assert (
            invoke("record", "--port", port, "--examples", 2, "--out", file).status == 0
        )
    assert files[0].read_bytes() == files[1].read_bytes()


def test_a_case_loads_and_names_only_the_packages_that_it_calls():
    others = 'c("EWGoF", "MASS", "boot", "survival")'
    code = f"nortest::ad.test(1:9); 1 + sum({others} %in% loadedNamespaces())"
    report = parity.check(
        {"a": {"python": "1", "r": code}}, reference="live", examples=1
    )
    assert report.passed and "with nortest 1." in report.headline
    assert set(report.document["reference"]["packages"]) == {"nortest", "rpy2"}
    assert "EWGoF" not in report.headline


def test_a_profile_s_variables_do_not_reach_the_worker(tmp_path):
    (tmp_path / ".Rprofile").write_text('Sys.setenv(FROM_PROFILE = "yes")\n')
    toml = """[cases.a]\npython = "1"\nr = 'Sys.getenv("FROM_PROFILE") == ""'"""
    port = ["--port", write_port(tmp_path, toml), "--examples", 0]
    assert spawn("check", "--reference", "live", *port, cwd=tmp_path).returncode == 0


@pytest.mark.parametrize(
    "code, words",
    [
        ('r = { call = "f", source = "old.R" }', "line 1: the script is not UTF-8"),
        ('r = "mean(x"', "is not R"),
        ('r = "numeric(3e6)"', "Shorten the samples with max_n"),
    ],
)
def test_what_r_cannot_be_given_is_a_usage_error(tmp_path, code, words):
    (tmp_path / "old.R").write_text('f <- function(x) nchar("é")', "latin-1")
    port = write_port(tmp_path, f'[cases.a]\npython = "1"\n{code}')
    run = check(tmp_path, "--port", port, "--examples", 0, reference="live")
    assert run.status == 2 and words in run.output


def test_the_report_does_not_depend_on_the_number_of_jobs():
    one, three = (
        parity.check(cases="weibull/s*", reference="live", examples=5, jobs=jobs)
        for jobs in (1, 3)
    )
    assert one.passed and one.document == three.document
