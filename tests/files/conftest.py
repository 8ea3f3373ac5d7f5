import pytest

from weibull_gof._files import read_sample


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Read text or bytes as the file lives.csv."""
    path = tmp_path_factory.mktemp("reader") / "lives.csv"

    def read(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_sample(path, **options)

    return read
