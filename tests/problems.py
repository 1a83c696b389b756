"""Small made-up problems for the engine and the methods."""

import numpy as np

from seasonal.models.predictors import PredictorBlock
from seasonal.models.registry import get_method
from seasonal.project.schema import Categories, Validation
from seasonal.validation.fitting import forecast_fold
from seasonal.validation.folds import FoldRows
from seasonal.validation.training_data import TrainingData, Treatment


def field(values, name="sst", area=None, points=0):
    """A predictor field; each of the predictand's `points` lies on the field's point of the same number."""
    link = (np.arange(points)[:, None] % values.shape[1], np.ones((points, 1)))
    area = np.ones(values.shape[1]) if area is None else area
    return PredictorBlock(name, name, values, area, True, links={"nearest": link, "bilinear": link})


def series(values, name="index", points=0):
    values = values.reshape(len(values), -1)
    link = (np.zeros((points, 1), int), np.ones((points, 1)))
    labels = tuple(f"{name} {number}" for number in range(values.shape[1]))
    return PredictorBlock(
        name, name, values, np.ones(values.shape[1]), False, labels, {"nearest": link, "bilinear": link}
    )


def problem(y, *blocks, years=None, treatment=None, x_treatment=None, categories=None, validation=None, **others):
    """Not calibrated unless that is asked for, so that a method's own numbers can be compared with an oracle's."""
    return TrainingData(
        years=1981 + np.arange(len(blocks[0].values)) if years is None else years,
        y=y,
        area=others.pop("area", np.ones(y.shape[1])),
        blocks=blocks,
        treatments=(x_treatment or Treatment(),) * len(blocks),
        treatment=treatment or Treatment(),
        categories=Categories(**categories or {}),
        validation=Validation(**{"calibrate": False, **(validation or {})}),
        **others,
    )


def model(method, **settings):
    return get_method(method).settings(**{"name": method, "method": method, **settings})


def planted(years=30, points=4, strength=0.9, seed=0, x_points=12):
    """A predictor field and a positive predictand that share one signal, with the correlation `strength`."""
    rng = np.random.default_rng(seed)
    signal = rng.normal(size=(years, 1))
    x = signal * rng.uniform(0.8, 1.2, x_points) + 0.3 * rng.normal(size=(years, x_points))
    y = strength * signal + np.sqrt(1 - strength**2) * rng.normal(size=(years, points))
    return 25 + x, np.round(60 + 9 * y, 3)


def fit(case, settings, train, new, **options):
    """One fold's forecast."""
    return forecast_fold(case, settings, FoldRows(np.asarray(train), np.asarray(new)), **options)
