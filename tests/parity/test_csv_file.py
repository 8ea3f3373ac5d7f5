"""CSV files, as people save them, for an example input or for --data."""

import numpy as np
import pytest

from weibull_parity.engine.cases.csv_file import read_csv
from weibull_parity.engine.errors import UsageError
from weibull_parity.engine.values.plain_json import to_plain_json
from weibull_parity.engine.values.to_python import to_python

PLAIN = "group,x,n\na,1.5,1200\nb c,-2.25,3\na,,0\n"
COLUMNS = {"group": ["a", "b c", "a"], "x": [1.5, -2.25, None], "n": [1200, 3, 0]}


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_csv(path)

    return read


SAVED = {
    "plain": PLAIN,
    "Excel": ("\ufeff" + PLAIN.replace("\n", ",,\r\n") + ",,,,\r\n"),
    "Unicode text": PLAIN.replace(",", "\t").encode("utf-16"),
    "decimal commas": "group;x;n\na;1,5;1 200\nb c;−2,25;3\na;#N/A;0\n",
    "thousands": PLAIN.replace("1200", '"1,200"'),
    "a declared delimiter": "sep=|\n" + PLAIN.replace(",", "|"),
    "a title and comments": "My trial,,\n\n# in 2024\n" + PLAIN,
    "write.csv": '"","group","x","n"\n"1",a,1.5,1200\n"2",b c,-2.25,3\n"3",a,NA,0',
    "write.table": 'group x n\n1 a 1.5 1200\n2 "b c" -2.25 3\n3 a NA 0\n',
    "Markdown": f"```csv\n{PLAIN}```\n",
    "full-width digits": PLAIN.replace("1.5", "１．５"),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_table_is_read_however_it_was_saved(read, content):
    table = read(content)
    assert to_plain_json(table) == COLUMNS
    assert to_python(table).n.dtype == np.int64


@pytest.mark.parametrize(
    "content, expected",
    [
        ("x\n1,5\n2\n", [1.5, 2]),
        ('x\n1.5\n""\n2\n', [1.5, None, 2]),
        ("x\n1.5\n#N/A\n2\n", [1.5, None, 2]),
        ("9,4\n3,11\n", [[9, 4], [3, 11]]),
        ("Counts\n9,4,1\n3,11,2\n", [[9, 4, 1], [3, 11, 2]]),
        ("a,1.5\nb,2\n", {"V1": ["a", "b"], "V2": [1.5, 2]}),
        (",0,1\n0,5,6\n1,7,8\n", {"0": [5, 7], "1": [6, 8]}),
        ("#,x\n1,5\n2,7\n", {"#": [1, 2], "x": [5, 7]}),
        ("ok\nTRUE\nfalse\n", [True, False]),
        ("day\n01/02/2024\n13/02/2024\n", ["2024-02-01", "2024-02-13"]),
        ("day\n1 Feb 2024\n13 Feb 2024\n", ["2024-02-01", "2024-02-13"]),
        ("name\nZoë\nJosé\n".encode("cp1252"), ["Zoë", "José"]),
    ],
)
def test_each_layout_and_type_is_read(read, content, expected):
    assert to_plain_json(read(content)) == expected


@pytest.mark.parametrize(
    "content, words",
    [
        ("", "empty"),
        ("x,y\n", "no rows"),
        ("x,y\n1,2\n3,4\n5\n", "line 4 has 1 cell"),
        ("x,x\n1,2\n", "two columns have the heading 'x'"),
        ("x\n#DIV/0!\n2\n3\n", "line 2 has '#DIV/0!'"),
        ("x\nabout 1\n2\n3\n4\n", "line 2 has 'about 1'"),
        ("about 9,4,1\n3,1,2\n5,6,7\n1,0,2\n", "line 1 has 'about 9'"),
        ("x;y\n1.500;1\n2;2\n", "two readings"),
        ("day\n01/02/2024\n03/04/2024\n", "line 2 has '01/02/2024'"),
        ("gene,1,2\na,5,6\nb,7,8\n", "line 1 may be the headings"),
        ("id,x\na,1\nb,2\nTotal,3\n", "line 4 has 'Total'"),
        (b"PK\x03\x04", "workbook"),
    ],
)
def test_what_is_unclear_is_refused_with_its_cause(read, content, words):
    with pytest.raises(UsageError, match=words):
        read(content)
