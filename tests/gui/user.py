"""Drives the app's widgets as a user does, on a small made-up data set."""

import numpy as np
import pandas as pd
import xarray as xr
from PySide6.QtCore import QCoreApplication, QEvent, QPoint, Qt
from PySide6.QtWidgets import QLabel, QLineEdit

from seasonal_gui.window import Window

STATIONS = {"North": (-17.0, 30.0), "<b>East</b>": (-18.5, 32.0), "South": (-21.0, 30.5), "West": (-19.0, 27.0)}
PROJECT = """# Written for the rains
[predictand]
file = "rain.csv"   # monthly totals
season = "DJF"

[[predictors]]
file = "sst.nc"
season = "Jul"
"""


def write_data(folder, last=2020):
    """Monthly rainfall that peaks in January and follows July's SST, which goes on for a year after it."""
    folder.mkdir(exist_ok=True)
    random = np.random.default_rng(1)
    years = np.arange(1995, 2021)
    signal = random.normal(size=len(years))
    lat, lon = np.arange(-60.0, 61, 20), np.arange(0.0, 360, 30)
    sst = 25 + signal[:, None, None] + 0.3 * random.normal(size=(len(years), len(lat), len(lon)))
    coords = {"time": pd.to_datetime([f"{year}-07-01" for year in years]), "lat": lat, "lon": lon}
    xr.DataArray(sst, coords, name="sst", attrs={"units": "degC"}).to_netcdf(folder / "sst.nc")
    rows = []
    for year in range(1996, last + 2):
        for month in range(1, 13 if year <= last else 1):
            wet = 1 + 0.2 * signal[min(year - (month < 7), 2020) - 1995]
            usual = 10 + 150 * np.cos(np.pi * (month - 1) / 12) ** 4
            for name, place in STATIONS.items():
                rows.append((name, *place, year, month, round(usual * wet * random.uniform(0.8, 1.2), 1)))
    pd.DataFrame(rows, columns=["station", "lat", "lon", "year", "month", "rain"]).to_csv(
        folder / "rain.csv", index=False
    )
    (folder / "project.toml").write_text(PROJECT, encoding="utf-8")
    return folder


class User:
    def __init__(self, qtbot, preferences):
        self.qtbot, self.preferences = qtbot, preferences
        self.files, self.answers, self.questions, self.shown, self.crashes, self._windows = [], [], [], [], [], []
        self.launch()

    def launch(self):
        self.window = Window(self.preferences)
        self.session = self.window.session
        self.session.message.connect(lambda _level, _message, details: details and self.crashes.append(details))
        self._windows.append(self.window)
        self.window.resize(1366, 730)
        self.window.show()

    def leave(self):
        for window in self._windows:
            window.session.close()
            window.deleteLater()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    @property
    def pages(self):
        return self.window.pages

    def wait(self, condition=None):
        self.qtbot.waitUntil(condition or (lambda: self.session.idle), timeout=120_000)

    def open(self, project):
        self.window.files.open(project)
        self.wait()

    def go(self, step):
        self.pages.go(step)
        return self.pages.page

    def click(self, widget, at=None):
        assert widget.isVisible()
        assert widget.isEnabled()
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton, pos=at or widget.rect().center())

    def drag(self, widget, start, end):
        self.qtbot.mousePress(widget, Qt.MouseButton.LeftButton, pos=start)
        self.qtbot.mouseMove(widget, end)
        self.qtbot.mouseRelease(widget, Qt.MouseButton.LeftButton, pos=end)

    def type(self, widget, text):
        line = widget if isinstance(widget, QLineEdit) else widget.findChild(QLineEdit)
        line.selectAll()
        self.qtbot.keyClick(line, Qt.Key.Key_Delete)
        self.qtbot.keyClicks(line, text)
        self.qtbot.keyClick(line, Qt.Key.Key_Return)

    def choose(self, choice, value):
        before = choice.currentIndex()
        choice.choose(value)
        assert choice.value == value
        if choice.currentIndex() != before:
            choice.currentIndexChanged.emit(choice.currentIndex())
        choice.activated.emit(choice.currentIndex())

    def texts(self, widget):
        return [label.text() for label in widget.findChildren(QLabel)]

    def see(self, view):
        self.wait(lambda: view.ready or bool(view.message and view.picture is None and self.session.idle))
        assert view.ready, view.message

    def spot(self, view, lon, lat):
        """Where a position is on a map's view."""
        self.see(view)
        axes = view._scene._map
        x, y = np.array(axes.pixel(lon, lat)) / axes.figure.bbox.size
        return QPoint(round(1 + x * (view.width() - 2)), round(1 + (1 - y) * (view.height() - 2)))


def menu_action(menu, data):
    """The entry of a menu or its submenus that stands for `data`."""
    menus = [menu, *menu.findChildren(type(menu))]
    return next(action for each in menus for action in each.actions() if action.data() == data)
