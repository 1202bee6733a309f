import os

import pytest
from rpp.lang import decoding
from rpp.lang.decoding import read_source, source_from_text
from rpp.lang.diagnostics import InputError

WIDE = ["utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"]


def refusal(path):
    with pytest.raises(InputError) as caught:
        read_source(path)
    return caught.value.diagnostics[0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", *WIDE])
def test_every_encoding_gives_the_same_text(tmp_path, encoding):
    path = tmp_path / "coin.rpp"
    path.write_bytes("# 5 € dé\r\n{\xa0}\r\x1a".encode(encoding))
    source = read_source(path)
    assert (source.name, source.text) == (str(path), "# 5 € dé\n{ }\n")


def test_text_is_normalised_like_a_file():
    assert source_from_text("\ufeffa\u2003b\u2028c\td", "x").text == "a b\nc\td"


def test_a_missing_file_suggests_a_neighbour(tmp_path):
    (tmp_path / "coin.rpp").touch()
    assert "coin.rpp" in refusal(tmp_path / "cion.rpp").help


def test_a_folder_is_refused(tmp_path):
    assert "folder" in refusal(tmp_path).message


@pytest.mark.parametrize(
    "content", [bytes(range(256)), bytes(64), b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"]
)
def test_binary_content_is_refused(tmp_path, content):
    (tmp_path / "data").write_bytes(content)
    assert refusal(tmp_path / "data").code == "binary-file"


@pytest.mark.skipif(not os.path.exists("/dev/zero"), reason="needs an endless device")
def test_an_endless_device_is_refused(monkeypatch):
    monkeypatch.setattr(decoding, "MAX_FILE_BYTES", 2**21)
    assert refusal("/dev/zero").code == "file-too-large"
