"""However a sample is saved, the reader gives it back or refuses. It never misreads."""

import csv
import io

from hypothesis import given, settings
from hypothesis import strategies as st

from weibull_gof import InputError

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=250)

DECIMALS = st.tuples(st.integers(1, 10**9), st.sampled_from([1, 2, 4]))
SAMPLES = st.lists(DECIMALS, min_size=5, max_size=12)
MARKS = st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), (" ", ",")])


@st.composite
def saved(draw):
    """A sample, its file as the csv module writes it, and the flags that define it."""
    by, mark = draw(MARKS)
    numbers = draw(SAMPLES)
    values = [digits / 10**places for digits, places in numbers]
    spelling = {ord(","): by, ord("."): mark}
    rows = [[f"{v:,.{p}f}".translate(spelling)] for v, (_, p) in zip(values, numbers)]
    names = ["Durée"]
    others = {"id": "{}", "note": 'pump "{}", west', "day": "2024-03-{:02d}"}
    for name in draw(st.lists(st.sampled_from(list(others)), unique=True)):
        place = draw(st.integers(0, len(names)))
        names.insert(place, name)
        for i, row in enumerate(rows, 1):
            row.insert(place, others[name].format(i))
    if draw(st.booleans()):
        rows.insert(0, names)
    if draw(st.booleans()):
        rows.insert(draw(st.integers(0, len(rows))), [])
    delimiter = draw(st.sampled_from(",;\t"))
    file = io.StringIO(newline="")
    file.write(draw(st.sampled_from(["", "# rig 2\n", "Fatigue test of 2024\n\n"])))
    csv.writer(
        file,
        delimiter=delimiter,
        lineterminator=draw(st.sampled_from(["\n", "\r\n"])),
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    ).writerows(rows)
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    flags = {
        "delimiter": delimiter,
        "decimal": mark,
        "column": names.index("Durée") + 1,
    }
    return values, file.getvalue().encode(encoding), flags, len(names)


@seeded
@given(saved())
def test_a_saved_sample_comes_back(read, case):
    values, content, flags, width = case
    assert read(content, **flags).lower.tolist() == values
    try:
        assert read(content).lower.tolist() == values
    except InputError as error:
        # Only a lone column, where 17,88 may be two numbers, can be in doubt.
        assert width == 1 and "--de" in str(error), content


@seeded
@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1))
def test_every_float_survives_to_the_last_bit(read, values):
    content = "\n".join(map(repr, values))
    assert read(content, decimal="point").lower.tolist() == values


@seeded
@given(
    SAMPLES,
    st.integers(0, 4),
    st.sampled_from(["abc", "1.2.3", "12 h", "<5", "1e", "#REF!", "approx. 3.5"]),
    st.sampled_from([("hours", "{v}"), ("id,hours", "{i},{v}"), ("u\th", "u{i}\t{v}")]),
)
def test_a_bad_cell_is_named_by_line(read, numbers, place, bad, form):
    cells = [f"{digits / 10**places:.{places}f}" for digits, places in numbers]
    cells[place] = bad
    rows = [form[1].format(i=i, v=v) for i, v in enumerate(cells, 1)]
    try:
        read("\n".join([form[0], *rows]))
    except InputError as error:
        assert f"line {place + 2}: {bad!r}" in str(error)
    else:
        raise AssertionError(f"{bad!r} was dropped")


@settings(seeded, max_examples=600)
@given(st.binary(max_size=40) | st.text('0123,.;\t "\n\n#-eNA|+', max_size=40))
def test_any_content_gives_values_or_an_input_error(read, content):
    try:
        sample = read(content)
    except InputError as error:
        assert str(error).isprintable()
    else:
        assert sample.units == sample.lines.size > 0
