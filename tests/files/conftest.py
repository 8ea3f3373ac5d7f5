import warnings

import pytest

import weibull_gof as gof


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Read text or bytes as the file lives.csv."""
    path = tmp_path_factory.mktemp("reader") / "lives.csv"

    def read(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            return gof.read(path, **options)  # the notes hold the warnings too

    return read
