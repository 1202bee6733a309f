import gzip
import os
import subprocess
import sys

import pytest
from rpp.lang.source import decoding
from rpp.lang.source.decoding import read_source, source_from_text
from rpp.lang.source.diagnostics import InputError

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


@pytest.mark.parametrize(
    "content, text",
    [
        ("\u044f \u0441 \xe0 ".encode() + b"# caf\xe9", "\u044f \u0441 \xe0 # caf\xe9"),
        (b"\xc9\xa0-> \xe9 \xe8 \x80", "\xc9 -> \xe9 \xe8 \u20ac"),
        (b"\xd1 a\x81 a\x8f", "\xd1 a\x81 a\x8f"),
    ],
)
def test_a_stray_byte_makes_no_two_names_one(tmp_path, content, text):
    (tmp_path / "grammar").write_bytes(content)
    assert read_source(tmp_path / "grammar").text == text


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


def test_gzip_is_unpacked_up_to_the_limit(tmp_path):
    path = tmp_path / "model.gz"
    path.write_bytes(gzip.compress("é\r\n".encode("utf-16") + b" \0" * 2**20))
    assert read_source(path).text.rstrip() == "é"
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        read_source(path, 2**20)
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="cut short"):
        read_source(path)


@pytest.mark.parametrize(
    "command",
    [
        "run-analysis -",
        "explain -",
        "check -",
        "compile - --emit pps",
        "simulate -",
        "sweep - -D p=0.25,0.5",
    ],
)
def test_a_dash_is_standard_input(command, tmp_path):
    program = gzip.compress(b"const ratio p = 0.5; { return flip(p); }")
    arguments = [sys.executable, "-m", "rpp", *command.split()]
    done = subprocess.run(arguments, input=program, capture_output=True, cwd=tmp_path, check=False)
    assert done.returncode == 0 and done.stdout, done.stderr
