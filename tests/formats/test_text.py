import gzip
import zipfile

import pytest

from seasonal.errors import DataError
from seasonal.formats import limits
from seasonal.formats.text import decode_file, read_text

TEXT = "Estação;Année\nSão Tomé;Ségou\n"


def saved(folder, data):
    (folder / "rain.txt").write_bytes(data)
    return folder / "rain.txt"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252", "cp850", "mac_roman"]
)
def test_encodings_and_line_ends(tmp_path, encoding):
    decoded = decode_file(saved(tmp_path, gzip.compress(TEXT.replace("\n", "\r\n").encode(encoding))))
    assert decoded.text == TEXT
    assert bool(decoded.findings) == (not encoding.startswith("utf"))


def test_a_file_that_is_utf8_in_part(tmp_path):
    assert read_text(saved(tmp_path, TEXT.encode() + TEXT.encode("cp1252"))) == TEXT * 2


def test_a_given_encoding(tmp_path):
    path = saved(tmp_path, "Year\nŁódź".encode("cp1250"))
    assert read_text(path, "cp1250") == "Year\nŁódź"
    with pytest.raises(DataError, match="line 2: the text is not valid utf-8"):
        read_text(path, "utf-8")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\n<!DOCTYPE html><html><title>404 Not Found</title>", r"HTML web page \('404 Not Found'\)"),
        (b" \n", "is empty"),
        (bytes(range(256)), "neither text nor"),
        (gzip.compress(TEXT.encode(), mtime=0)[:-9], "damaged or cut short"),
    ],
)
def test_what_is_not_data_is_refused(tmp_path, data, message):
    with pytest.raises(DataError, match=message):
        read_text(saved(tmp_path, data))


def test_limits_on_size_and_expansion(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FREE_EXPANSION", limits.MB)
    monkeypatch.setattr(limits, "TEXT_BYTES", 2 * limits.MB)
    large = b"0" * 3 * limits.MB
    with pytest.raises(DataError, match="limit for text is 2 MB"):
        read_text(saved(tmp_path, large))
    with pytest.raises(DataError, match="unpacks to more than"):
        read_text(saved(tmp_path, gzip.compress(large)))
    with zipfile.ZipFile(tmp_path / "rain.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", large)
    with zipfile.ZipFile(tmp_path / "rain.xlsx") as archive, pytest.raises(DataError, match="unpacks to more than"):
        limits.check_archive(archive, tmp_path / "rain.xlsx")
