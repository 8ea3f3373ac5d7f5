"""A message names an option as a keyword in Python, and as a flag in a command."""

import pickle

import pytest
from click.testing import CliRunner

import weibull_gof as gof
from weibull_gof._cli import main
from weibull_gof._cli.flags import in_flags
from weibull_gof._shared.errors import message, option


@pytest.mark.parametrize(
    "said, python, command",
    [
        (message("Raise {n_resamples}."), "Raise n_resamples.", "Raise --resamples."),
        (message("Give {params=}."), "Give params=.", "Give --params."),
        (message("Use {method=grid}."), "Use method='grid'.", "Use --method grid."),
        (message("At {}", option("level", 0.9)), "At level=0.9", "At --level 0.9"),
        (message("{window} {:,}", 1000), "window 1,000", "window 1,000"),
        (message("{}", "{level} shift=1"), "{level} shift=1", "{level} shift=1"),
    ],
)
def test_only_what_is_marked_as_a_flag_is_respelled(said, python, command):
    for copy in (said, pickle.loads(pickle.dumps(said))):
        assert (copy, in_flags(copy)) == (python, command)


def test_an_error_keeps_its_fields_on_the_way_from_a_worker():
    with pytest.raises(gof.InputError) as caught:
        gof.statistic([1, 1.1, 1.3, 2, 5, 40], "ad/mle", "weibull3")
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.advice == {"estimator": "mps"}
    assert str(error).endswith("Use estimator='mps'.")
    assert in_flags(error).endswith("Use --estimator mps.")


@pytest.mark.parametrize("word", ["n_resamples", "level=5", "{right_censored}"])
def test_what_the_user_wrote_stays_as_it_was(tmp_path, word):
    path = tmp_path / f"{word}.txt"
    path.write_text("1\n2\n4\n")
    result = CliRunner().invoke(main, ["test", str(path), "--test", word])
    assert result.exit_code == 2 and f"test {word!r}." in result.output
