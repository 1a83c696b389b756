"""An override or a judgement belongs to one season, year and set of zones, and is never applied to another.

It may say which, in its `season` and `zones`. What it leaves unsaid is settled by the first results that apply it:
their record remembers, and each later run inherits that memory.
"""

import hashlib
import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
from pydantic import BaseModel

from seasonal.errors import DataError, ProjectError
from seasonal.findings import Finding, warning
from seasonal.frozen import ISSUE_RECORD, ISSUED
from seasonal.messages import Text
from seasonal.outlook.consensus import zone_position
from seasonal.outlook.judgements import far_out
from seasonal.project.judgements import Judgement
from seasonal.project.products import Consensus, Override
from seasonal.results.folder import Results, amend_record, open_results
from seasonal.results.publish import told_as
from seasonal.results.run_record import FindingRecord

_KEY = "override_owners"
_APPLIED = "overrides_applied"
_TOLD_AFRESH = ("override_not_applied", "judgement_not_applied", "judgement_far_out")
NO_ZONES = "none"

Stated = Override | Judgement


class Owner(BaseModel):
    """`season` is as `Results.target`, and `zones` is a `zones_mark`."""

    season: str
    zones: str


class _Memory(BaseModel):
    override_owners: dict[str, Owner] | None = None


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:8]


def _identity(override: Stated) -> str:
    if isinstance(override, Judgement):
        return _digest([override.zone.strip().casefold(), override.limits, override.levels, override.season])
    return _digest([override.zone.strip().casefold(), override.probabilities, override.reason, override.season])


def _grounds(results: Results) -> dict[str, str]:
    """A digest of the points that each zone holds, whatever it is called."""
    if (weights := results.zone_weights()) is None:
        return {}
    if any(results.run.zones.values()) and "index" not in weights.dims:
        return {zone: _digest(sorted(members)) for zone, members in results.run.zones.items()}
    if "index" in weights.dims:
        shapes = results.zone_shapes()
        return {
            zone: _digest(sorted(members) or (np.round([*shapes[zone].bounds, shapes[zone].area], 3).tolist()))
            for zone, members in results.run.zones.items()
            if members or zone in shapes
        }
    cells = {zone: np.nonzero(weights.sel(zone=zone).transpose("lat", "lon").values > 0) for zone in results.run.zones}
    lat, lon = (np.round(weights[axis].values.astype(float), 3) for axis in ("lat", "lon"))
    return {zone: _digest([lat[rows].tolist(), lon[columns].tolist()]) for zone, (rows, columns) in cells.items()}


def zones_mark(results: Results, zone: str) -> str:
    """Stands for the ground that `zone` covers among the run's zones. It changes if they are drawn differently."""
    grounds = _grounds(results)
    if not grounds:
        return NO_ZONES
    at = zone_position(zone, {name: name for name in grounds}, derived=is_derived(results))
    return _digest([None if at is None else list(grounds.values())[at], sorted(grounds.values())])


def is_derived(results: Results) -> bool:
    return results.project.zones is not None and results.project.zones.method is not None


def stamp(results: Results, zone: str) -> dict[str, str]:
    """The keys that tie a new override or judgement of `zone` to these results."""
    return {"season": results.target, "zones": zones_mark(results, zone)}


def _present_owner(results: Results, stated: Stated) -> Owner:
    """The judgement of a station does not depend on the zones."""
    zones = {name: name for name in results.run.zones}
    if isinstance(stated, Judgement) and zone_position(stated.zone, zones, derived=is_derived(results)) is None:
        return Owner(season=results.target, zones=NO_ZONES)
    return Owner(**stamp(results, stated.zone))


def _stated(results: Results, settings: Consensus | None, judgements: Sequence[Judgement]) -> list[Stated]:
    return [*(settings.overrides if settings else ()), *judgements] if results.target else []


def _memory(results: Results) -> dict[str, Owner]:
    """Results with no memory, as those of older versions, own the overrides of their settings."""
    if (remembered := _Memory.model_validate(results.record).override_owners) is not None:
        return remembered
    stated = _stated(results, results.project.consensus, results.project.judgements)
    return {_identity(one): _present_owner(results, one) for one in stated}


def _owner(results: Results, override: Stated) -> Owner:
    known = _memory(results).get(_identity(override)) or _present_owner(results, override)
    return Owner(season=override.season or known.season, zones=override.zones or known.zones)


def why_not_applied(results: Results, stated: Stated) -> Finding | None:
    """None if the override or judgement belongs to these results."""
    owner = _owner(results, stated)
    if owner.season != results.target:
        return of_other_season(stated, owner.season, results.target)
    if owner.zones == (mark := _present_owner(results, stated).zones):
        return None
    cause = (
        Text("The judgement of '{zone}' is for other zones than these, and is not applied.", zone=stated.zone)
        if isinstance(stated, Judgement)
        else Text("The override of '{zone}' is for other zones than these, and is not applied.", zone=stated.zone)
    )
    remedy = Text('Remove it; or, if you mean it for the zone as it is now, give it zones = "{mark}".', mark=mark)
    return _refusal(stated, cause, remedy)


def of_other_season(stated: Stated, season: str, target: str) -> Finding:
    which = {"zone": stated.zone, "season": season, "target": target}
    cause = (
        Text("The judgement of '{zone}' is for {season}, and is not applied to {target}.", **which)
        if isinstance(stated, Judgement)
        else Text("The override of '{zone}' is for {season}, and is not applied to {target}.", **which)
    )
    remedy = Text('Remove it; or, if you mean it for this season, give it season = "{target}".', target=target)
    return _refusal(stated, cause, remedy)


def _refusal(stated: Stated, cause: Text, remedy: Text) -> Finding:
    if isinstance(stated, Judgement):
        return warning("judgements", cause, code="judgement_not_applied", remedy=remedy, key=("judgements",))
    return warning("consensus", cause, code="override_not_applied", remedy=remedy, key=("consensus", "overrides"))


def not_applied(results: Results, settings: Consensus | None = None) -> list[Finding]:
    """A warning for each override of `settings` that belongs elsewhere; by default, for all that the results state."""
    project = results.project
    stated = _stated(results, settings or project.consensus, () if settings else project.judgements)
    return [why for one in stated if (why := why_not_applied(results, one))]


def remembering(
    results: Results, settings: Consensus | None, judgements: Sequence[Judgement] = ()
) -> dict[str, object]:
    """The keys of the record with which these results take on what is stated, and keep their memory."""
    owners = _memory(results) | {_identity(one): _owner(results, one) for one in _stated(results, settings, judgements)}
    return {_KEY: {name: owner.model_dump() for name, owner in owners.items()}} if owners else {}


def with_judgements(results: Results, judgements: Sequence[Judgement]) -> Results:
    """The results as seen with these judgements in place of their own."""
    settings = results.run.settings | {"judgements": [one.model_dump(mode="json") for one in judgements]}
    if not judgements and not results.run.settings.get("judgements"):
        return results
    return Results(results.path, results.record | remembering(results, None, judgements) | {"settings": settings})


def doubted(results: Results) -> list[Finding]:
    """A warning for each judgement in force that lies outside all that has been observed."""
    in_force = [one for one in results.project.judgements if results.target and not why_not_applied(results, one)]
    return [doubt for one in in_force if (doubt := far_out(one, results.hindcast()["observed"].values))]


def override_findings(results: Results) -> dict[str, list[object]]:
    """The record's findings and warnings, with the truth about which of its overrides and judgements are applied."""
    refused, project = not_applied(results), results.project
    codes = {one.code for one in refused}
    holds = {
        _APPLIED: bool(project.consensus and project.consensus.overrides) and "override_not_applied" not in codes,
        "judgements_applied": any(not one.season for one in project.judgements)
        and "judgement_not_applied" not in codes,
    }
    kept = [entry for entry in results.run.findings if entry.code not in _TOLD_AFRESH and holds.get(entry.code, True)]
    return told_as([*kept, *map(FindingRecord.of, [*refused, *doubted(results)])])


def tie_overrides(draft: Path, out: Path, folder: Path) -> None:
    """Settle whom the overrides of a new run belong to. `out` has the last results, and `folder` the project."""
    new = open_results(draft)
    if not (new.project.judgements or (new.project.consensus and new.project.consensus.overrides)):
        return
    own = _memory(new)
    inherited: dict[str, Owner] = {}
    for earlier in _earlier(out, folder):
        with suppress(DataError, ProjectError):
            inherited = {name: owner for name, owner in _memory(earlier).items() if name in own} | inherited
    amend_record(draft, {_KEY: {name: owner.model_dump() for name, owner in (own | inherited).items()}})
    if new.target:
        amend_record(draft, override_findings(open_results(draft)))


def _earlier(out: Path, folder: Path) -> Iterator[Results]:
    issued = sorted((record.parent for record in (folder / ISSUED).glob(f"*/{ISSUE_RECORD}")), reverse=True)
    for path in (out, folder / "results", *issued):
        with suppress(DataError):
            yield open_results(path)
