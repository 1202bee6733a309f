import pytest
from rpp.lang.source.cache import cached


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("RPP_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_each_key_is_built_once():
    assert cached("thing", b"a", lambda: b"first") == b"first"
    assert cached("thing", b"b", lambda: b"second") == b"second"
    assert cached("thing", b"a", lambda: b"third") == b"first"


def test_a_damaged_entry_is_rebuilt(folder):
    cached("thing", b"a", lambda: b"first")
    (entry,) = folder.iterdir()
    entry.write_bytes(entry.read_bytes()[:-1])
    assert cached("thing", b"a", lambda: b"second") == b"second"
    assert cached("thing", b"a", lambda: b"third") == b"second"


def test_works_without_a_writable_folder(folder):
    folder.write_text("a file is in the way")
    assert cached("thing", b"a", lambda: b"first") == b"first"
