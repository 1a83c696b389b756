"""`Model`: any method, with the interface of a scikit-learn estimator."""

from typing import Any, Self

import xarray as xr

from seasonal.errors import InputError, ProjectError, suggestion
from seasonal.library import datasets
from seasonal.library.arguments import plain, project_of, wrong_type
from seasonal.library.problem import ArrayProject
from seasonal.library.regressors import is_regressor, learner_settings
from seasonal.library.yearly_arrays import PredictorArrays, unused
from seasonal.messages import Text, joined
from seasonal.models.families.machine_learning import LearnerSettings
from seasonal.models.method import ModelSettings
from seasonal.models.registry import get_method
from seasonal.prepare.finding_log import counted
from seasonal.prepare.pairing import periods
from seasonal.reporting import html_table

_NESTED = "method__"


class Model:
    """A forecast method with its settings. Its numbers equal those of a project with the same data and settings.

    Parameters
    ----------
    method : str or scikit-learn regressor, default "auto"
        The name of a method, as ``seasonal methods`` lists them. A regressor is given the standardised predictors,
        with each field reduced to ``x_modes`` EOFs, and learns each of ``y_modes`` EOFs of the predictand in turn.
        Its forecast is shrunk as far as an inner cross-validation advises, unless ``damp=False``, and the errors of
        that cross-validation give the probabilities.
    **settings
        The keys of the method's ``[[models]]`` table. A pair such as ``x_modes=(1, 4)`` is a range, which is searched
        again inside each fold. A ``"combination"`` takes ``models=[Model(...), Model(...)]``.

    Attributes
    ----------
    chosen_ : dict
        What `fit` selected, such as the numbers of modes.

    Examples
    --------
    >>> model = seasonal.Model("cca", x_modes=(1, 4))
    >>> model.set_params(modes=1)
    Model('cca', x_modes=(1, 4), modes=1)
    >>> from sklearn.linear_model import Ridge
    >>> seasonal.Model(Ridge(alpha=3), x_modes=2).get_params()["method__alpha"]
    3
    """

    def __init__(self, method: Any = "auto", **settings: Any) -> None:
        _tables(method, settings)
        self._method, self._settings = method, settings
        self._fitted: datasets.FittedModel | None = None

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The method and all its settings. With `deep`, also a regressor's own, as ``method__alpha``."""
        params = {"method": self._method, **_defaults(self._method), **self._settings}
        if deep and not isinstance(self._method, str):
            params |= {_NESTED + key: value for key, value in self._method.get_params().items()}
        return params

    def set_params(self, **params: Any) -> Self:
        """Change the method or its settings, and forget any fit. A new method keeps those settings that it shares."""
        method = params.pop("method", self._method)
        nested = {} if isinstance(method, str) else {key: params.pop(key) for key in list(params) if _NESTED in key}
        shared = _settings_class(method).model_fields
        settings = {key: value for key, value in self._changed().items() if key in shared} | params
        _tables(method, settings)
        if nested:
            method.set_params(**{key.removeprefix(_NESTED): value for key, value in nested.items()})
        self._method, self._settings, self._fitted = method, settings, None
        return self

    def cross_validate(self, X: PredictorArrays, y: xr.DataArray, **keys: Any) -> xr.Dataset:
        """Hindcast each year with a model that has not seen it. The model itself is not changed.

        Everything that is learnt from data is learnt again in each fold, the search of settings and the category
        limits included.

        Parameters
        ----------
        X : DataArray, or a list, dict or Dataset of them
            The predictors, as `read` gives them. Each target season is paired by date with the latest predictor
            season that ends before it. The order of the years does not matter.
        y : DataArray
            The predictand.
        **keys
            The keys of ``[validation]``, such as ``scheme`` and ``window``, and of ``[categories]``, such as
            ``climatology``; and ``years`` (the first and last training year), ``exclude``, ``interval``,
            ``conventions``, ``seed``. With ``sets=[{"name": "quintiles"}]``, the result also has
            ``quintiles_probability`` and so on.

        Returns
        -------
        Dataset
            Laid out as hindcast.nc, with ``observed``, ``predicted``, ``probability`` and ``threshold``. It also holds
            what `verify` needs: each hindcast's ``crps`` and ``variance``, and the ``likeness`` of the predictors.

        Examples
        --------
        >>> hindcast = seasonal.Model("pcr", x_modes=2).cross_validate(sst, rain, window=3)
        >>> hindcast.probability.dims
        ('year', 'category', 'station')
        """
        return datasets.hindcasts(ArrayProject.of(_tables(self._method, self._settings), X, y, keys))

    def fit(self, X: PredictorArrays, y: xr.DataArray, **keys: Any) -> Self:
        """Learn from all the years that `X` and `y` share.

        The arguments are those of `cross_validate`. Give both the same keys, since the search of settings and the
        width of the forecast come from a cross-validation too. The keys ``odds=True``, ``ensemble=50`` and
        ``ensemble_order`` add those variables to what `predict` gives.

        Examples
        --------
        >>> seasonal.Model("pcr", x_modes=2).fit(sst, rain).chosen_
        {'x_modes': 2}
        """
        self._fitted = None
        self._fitted = datasets.fit(ArrayProject.of(_tables(self._method, self._settings), X, y, keys))
        return self

    def predict(self, X: PredictorArrays) -> xr.Dataset:
        """Forecast the seasons that follow these values of the predictors.

        A year that the model has learnt from is forecast by a fit that leaves that year out, with a warning. To
        measure skill, use `cross_validate`.

        Parameters
        ----------
        X : DataArray, or a list, dict or Dataset of them
            The predictors that were fitted, in the years to forecast from.

        Returns
        -------
        Dataset
            Laid out as forecast.nc. Its ``year`` is the target season's, so November 2015 gives JFM 2016.

        Examples
        --------
        >>> model = seasonal.Model("pcr").fit(sst, rain, years=(1981, 2011))
        >>> model.predict(sst.sel(year=[2011])).year.values.tolist()
        [2012]
        """
        fitted = self._fit()
        return datasets.forecasts(fitted, fitted.problem.matched(X))

    def patterns(self, predictor: str | int | None = None) -> xr.Dataset:
        """What the fit found: EOFs, coupled patterns, their time series, coefficients and the search.

        A pattern is the correlation of a mode's time series with the values at each point.

        Parameters
        ----------
        predictor : str or int, optional
            A predictor's name, or its position from 0. Only its maps are then given, on its own ``lat`` and ``lon``.

        Returns
        -------
        Dataset
            Laid out as diagnostics.nc, where the first predictor's maps end in ``_1`` and are on ``x1_lat``.

        Examples
        --------
        >>> model = seasonal.Model("cca", x_modes=2, y_modes=2, modes=1).fit(sst, rain)
        >>> model.patterns().y_pattern.dims, model.patterns(0).x_pattern.dims
        (('mode', 'station'), ('mode', 'lat', 'lon'))
        """
        patterns = self._fit().patterns.copy()
        if predictor is None:
            return patterns
        owners = {str(name): one.attrs["predictor"] for name, one in patterns.items() if "predictor" in one.attrs}
        names = list(dict.fromkeys(owners.values()))
        wanted = names[predictor] if isinstance(predictor, int) and 0 <= predictor < len(names) else predictor
        if wanted not in names:
            cause = Text("there is no predictor named '{name}'.", name=predictor)
            raise ProjectError(cause, code="unknown_predictor", remedy=suggestion(str(predictor), names))
        own, number = patterns[[name for name in owners if owners[name] == wanted]], names.index(wanted) + 1
        plain_names = {name: str(name).removesuffix(f"_{number}").removeprefix(f"x{number}_") for name in own.variables}
        return own.rename({name: new for name, new in plain_names.items() if new != name})

    @property
    def chosen_(self) -> dict[str, Any]:
        if self._fitted is None:
            raise AttributeError("chosen_ is set by fit")
        return dict(self._fitted.chosen)

    def _fit(self) -> datasets.FittedModel:
        if self._fitted is None:
            raise InputError(Text("The model is not fitted."), code="not_fitted", remedy=Text("Call `fit` first."))
        return self._fitted

    def _changed(self) -> dict[str, Any]:
        defaults = _defaults(self._method)
        return {
            key: one for key, one in self._settings.items() if key not in defaults or plain(one) != plain(defaults[key])
        }

    def __repr__(self) -> str:
        return f"Model({', '.join([repr(self._method), *(f'{k}={v!r}' for k, v in self._changed().items())])})"

    def _repr_html_(self) -> str:
        rows = {key: repr(value) for key, value in self.get_params(deep=False).items()}
        if (fitted := self._fitted) is not None:
            field = fitted.inputs.predictand
            rows |= {
                Text("Predictand"): joined(
                    [field.name, str(field.season or ""), counted(field.points.size, "point")], ", "
                ),
                Text("Predictors"): ", ".join(
                    f"{p.field.name} {p.field.season or ''}" for p in fitted.inputs.predictors
                ),
                Text("Training years"): periods(fitted.inputs.years),
                Text("Chosen"): ", ".join(f"{key}={value!r}" for key, value in fitted.chosen.items()),
            }
        return html_table(repr(self), rows, "" if fitted is None else fitted.told)


def _settings_class(method: Any) -> type[ModelSettings]:
    if isinstance(method, str):
        return get_method(method.strip().lower()).settings
    if not is_regressor(method):
        raise wrong_type("method", method, Text('Give a name such as "cca", or a regressor such as `Ridge()`.'))
    return LearnerSettings


def _defaults(method: Any) -> dict[str, Any]:
    fields = _settings_class(method).model_fields
    return {key: field.default for key, field in fields.items() if key not in ModelSettings.model_fields}


def _tables(method: Any, settings: dict[str, Any]) -> tuple[ModelSettings, ...]:
    """The model's checked settings, and after them those of the models that it combines."""
    kind, members = _settings_class(method), dict[str, ModelSettings]()
    if "models" in kind.model_fields and "models" in settings:
        given = settings["models"]
        for one in given if isinstance(given, list | tuple) else [given]:
            member = one if isinstance(one, Model) else Model(one)
            table = _tables(member._method, member._settings)[0]
            name = unused(table.name, members)
            members[name] = table.model_copy(update={"name": name})
        settings = settings | {"models": list(members)}
    if isinstance(method, str):
        return project_of(models=[{"method": method, **settings}]).models[0], *members.values()
    return (learner_settings(method, settings),)
