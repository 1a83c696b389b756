"""Makes the pictures of the lessons and the gallery: `python -m scripts.make_pictures FOLDER`.

FOLDER is one that `scripts.follow_lessons` has filled. The bulletin's page needs Poppler's `pdftoppm`.
"""

import subprocess
import sys
from pathlib import Path

from PIL import Image

from seasonal.cli import main
from seasonal.examples import copy_example

IMAGES = Path(__file__).parents[1] / "docs" / "images"
_STATIONS = "lesson-stations/stations_results/auto/figures"
_MODELS = "lesson-multi-model/models_results/auto/figures"
_PACIFIC = "pacific/results"

# Each picture's source in FOLDER, and its width.
_PICTURES = {
    "lesson-forecast": (f"{_STATIONS}/forecast_tercile_2021.png", 620),
    "lesson-skill-map": (f"{_STATIONS}/skill_rpss.png", 620),
    "lesson-place": ("lesson-stations/charts/*Sorghum.png", 900),
    "lesson-bulletin": ("bulletin.png", 640),
    "lesson-ensembles": (f"{_MODELS}/ensemble_forecasts.png", 1000),
    "lesson-calibrated": (f"{_MODELS}/predictor_forecasts.png", 1000),
    "lesson-gains": (f"{_MODELS}/predictor_gains.png", 900),
    "notebook-pattern": ("notebook/pattern.png", 700),
    "notebook-outlook": ("notebook/outlook.png", 520),
    "gallery-icpac": ("gallery/*tercile*.png", 560),
    "gallery-percent": ("gallery/*percent_of_normal*.png", 560),
    "gallery-exceedance": ("gallery/*exceed*.png", 560),
    "gallery-reliability": ("lesson-skill/winter/results/auto/figures/reliability.png", 900),
    "gallery-roc": ("lesson-skill/winter/results/auto/figures/roc.png", 520),
    "gallery-hindcasts": ("lesson-skill/winter/results/auto/figures/hindcasts.png", 900),
    "gallery-cca": (f"{_PACIFIC}/cca/figures/*coupled*.png", 900),
}


def _seasonal(*words: object) -> None:
    try:
        main([str(word) for word in words])
    except SystemExit as stop:
        if stop.code:
            raise


def make(folder: Path) -> None:
    if not (folder / _PACIFIC).is_dir():
        _seasonal("run", copy_example("pacific_sst_winter_rain", folder / "pacific"))
    export = ("export", folder / "lesson-stations/stations_results", "--format", "png", "--out", folder / "gallery")
    _seasonal(*export, "--kind", "tercile", "--style", "icpac", "--language", "fr")
    _seasonal(*export, "--kind", "percent_of_normal", "--amount", 300)
    bulletin = next(folder.glob("lesson-stations/issued/*/bulletin*.pdf"))
    subprocess.run(["pdftoppm", "-png", "-singlefile", bulletin, folder / "bulletin"], check=True)
    for name, (pattern, width) in _PICTURES.items():
        with Image.open(min(folder.glob(pattern))) as source:
            picture = source.convert("RGB")
        picture.thumbnail((width, 2 * width), Image.Resampling.LANCZOS)
        picture.quantize(128, Image.Quantize.MAXCOVERAGE, kmeans=2).save(IMAGES / f"{name}.png", optimize=True)


if __name__ == "__main__":
    make(Path(sys.argv[1]).resolve())
