"""Downloads and packed projects, in the app."""

import threading
import zipfile

import pytest
from PySide6.QtWidgets import QDialog, QLabel

from seasonal.fetch.token import token_file
from seasonal_gui.downloading import DownloadDialog, download
from tests.fetch.server import Server
from tests.fetch.services import TOKEN, Copernicus, loopback_catalogue

PROJECT = """
predictand = { file = "rain.csv" }
predictors = [{ source = "c3s-precip", season = "OND", domain = { south = 0, north = 2, west = 37, east = 39 } }]
"""


@pytest.fixture
def server(tmp_path, monkeypatch):
    with Server() as server:
        loopback_catalogue(server, tmp_path / "catalogue.toml", pause=0)
        monkeypatch.setenv("SEASONAL_CATALOGUE", str(tmp_path / "catalogue.toml"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("CDSAPI_RC", str(tmp_path / "absent"))
        monkeypatch.delenv("CDSAPI_KEY", raising=False)
        monkeypatch.setattr("seasonal.fetch.catalogue.overrides_file", lambda: tmp_path / "settings" / "mine.toml")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_the_size_is_shown_first_and_the_token_is_kept_out_of_the_project(server, user, data, tmp_path, monkeypatch):
    Copernicus(server, {("ecmwf", "51"): range(2000, 2017)}).polls = 1
    (data / "project.toml").write_text(PROJECT, encoding="utf-8")
    user.open(data)
    typed, shown = ["", TOKEN], []

    def answer(dialog):
        dialog.token.setText(typed.pop(0))
        dialog.accept()
        shown.append(" ".join(one.text() for one in dialog.findChildren(QLabel)))
        return dialog.result() == QDialog.DialogCode.Accepted

    monkeypatch.setattr(DownloadDialog, "exec", answer)
    download(user.window, user.session)
    assert "To download: c3s-precip: less than 1 MB" in shown[0] and "not a token" in shown[0]
    assert not user.session.activity and server.log == []
    download(user.window, user.session)
    user.wait()
    assert user.session.preview(("predictors", 0)) is not None
    holders = [path for path in tmp_path.rglob("*") if path.is_file() and TOKEN.encode() in path.read_bytes()]
    assert holders == [token_file()] and TOKEN not in user.session.document.text


def test_a_project_is_packed_as_shown_and_opens_in_a_folder_of_its_own(user, data, tmp_path):
    user.open(data)
    user.session.edit({("title",): "Not saved yet"})
    user.files.append(packed := tmp_path / "stick.zip")
    user.window.files.pack()
    user.wait()
    assert {"rain.csv", "sst.nc"} < set(zipfile.ZipFile(packed).namelist())
    user.session.undo()
    for name in ("stick", "stick_2"):
        user.window.files.take([packed])
        user.wait()
        assert user.session.document.path == tmp_path / "documents" / name / "project.toml"
        assert user.session.project.title == "Not saved yet" and user.session.fault is None
