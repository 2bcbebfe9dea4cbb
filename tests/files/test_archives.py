import gzip

import pytest

from helpers import read
from readers.samples import TABLE
from seisrate.errors import InputError
from seisrate.files import archives


def test_a_file_that_unpacks_too_far(monkeypatch):
    monkeypatch.setattr(archives, "FREE_BYTES", 1 << 20)
    with pytest.raises(InputError, match="MB unpacked"):
        read(gzip.compress(TABLE.encode() + b"\n" * (20 << 20)))
