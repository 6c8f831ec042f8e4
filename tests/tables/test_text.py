import gzip

import pytest

from shipsim._base.errors import InputError
from shipsim._disk import reading
from shipsim._disk.reading import read_text

TEXT = "name\nJosé Müller\nZoë\n"


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_with_or_without_a_mark(write, encoding, mark):
    assert read_text(write(mark + TEXT, encoding)) == TEXT


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Café", "cp1252"),
        ("Conceição, 20 °C, 5 €", "cp1252"),
        ("Łukasz Wałęsa,1\nMałgorzata,2", "cp1250"),
        ("Иван Петров,101\nМария,2", "cp1251"),  # noqa: RUF001
        ("山田太郎,101\n佐藤花子,2", "cp932"),
    ],
)
def test_code_pages(write, text, encoding):
    assert read_text(write(text, encoding)) == text


def test_gzip_and_line_ends(write):
    assert read_text(write(gzip.compress(b"a\r\nb\rc\r\r\nd\n"))) == "a\nb\nc\nd\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (gzip.compress(b"some text")[:-6], "damaged"),
        (TEXT.encode() + b"Ren\xe9\n", "line 4: the file is UTF-8"),
    ],
    ids=["image", "cut gzip", "mixed encodings"],
)
def test_refuses_what_is_not_text(write, content, message):
    with pytest.raises(InputError, match=message):
        read_text(write(content))


def test_refuses_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)


def test_the_size_limit_applies_after_unpacking(write, monkeypatch):
    monkeypatch.setattr(reading, "MAX_BYTES", 100)
    with pytest.raises(InputError, match="holds more than"):
        read_text(write(gzip.compress(b"a" * 101)))
