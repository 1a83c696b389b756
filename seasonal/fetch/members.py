"""What the services that offer several models have in common."""

from collections.abc import Mapping, Sequence

from seasonal.errors import ProjectError
from seasonal.fetch.cache import CacheFolder
from seasonal.fetch.failures import BadDownload, FetchError
from seasonal.fetch.request import DataRequest, model_run
from seasonal.findings import Finding, listing, warning
from seasonal.messages import Text, joined
from seasonal.seasons import MONTHS


def chosen_models(request: DataRequest, offered: Sequence[str]) -> list[str]:
    """Those on offer that the source's name asks for. One that is absent this month is left to `describe`."""
    run = model_run(request)
    if not offered:
        raise BadDownload(
            Text("The server lists no models for this season from {month}.", month=MONTHS[run.start - 1]),
            code="no_models_listed",
            remedy=Text("Try again later, or choose another `start_month`."),
        )
    if not (chosen := [model for model in offered if run.wants(model)]):
        raise ProjectError(
            Text("The server has no model {names}.", names=listing(run.models)),
            code="no_such_model",
            file=request.source,
            remedy=Text("The models are: {models}.", models=listing(offered, 20)),
        )
    return chosen


def report_failures(request: DataRequest, cache: CacheFolder, failures: Mapping[str, FetchError]) -> list[Finding]:
    """The models of a set are optional, so a fetch fails only if it leaves none."""
    causes = [
        joined([Text("The model {model} was not fetched in full.", model=model), error.text])
        for model, error in failures.items()
    ]
    if causes and not any(map(model_run(request).wants, cache.models())):
        raise FetchError(joined(causes, "\n"), code="models_failed")
    return [warning(request.source, cause, code="model_not_fetched") for cause in causes]
