import numpy as np
import pytest


@pytest.fixture
def project(tmp_path):
    """Rain at three stations in March-May follows January's index, and nothing else does."""
    random = np.random.default_rng(0)
    years = range(1991, 2021)
    index = random.normal(size=(len(years), 12))
    rows = [f" {year}" + "".join(f"{value:8.2f}" for value in row) for year, row in zip(years, index, strict=True)]
    (tmp_path / "index.txt").write_text("\n".join([" 1991 2020", *rows, " -99.99", ""]))
    lines = ["station,lat,lon,year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"]
    for number, station in enumerate("ABC"):
        rain = random.normal(100, 10, index.shape)
        rain[:, 2:5] += 20 * index[:, :1]
        for year, row in zip(years, rain, strict=True):
            lines.append(f"{station},{number},35,{year}," + ",".join(f"{value:.1f}" for value in row))
    (tmp_path / "rain.csv").write_text("\n".join(lines))
    (tmp_path / "p.toml").write_text(
        "[predictand]\nfile = 'rain.csv'\nseason = 'MAM'\naggregate = 'sum'\n"
        "[[predictors]]\nfile = 'index*.txt'\nseason = 'Jan'\n[[models]]\nname = '=model'\nmethod = 'mlr'\n"
    )
    return tmp_path / "p.toml"
