"""What is said of a rule for early action, in the terminal, the report, the app and the rule's own page."""

import numpy as np

from seasonal.findings import listing
from seasonal.given_names import named, of_season, with_units
from seasonal.language import local_digits, number, spoken, translator
from seasonal.messages import Text, joined
from seasonal.outlook.locations import latitude_name, longitude_name
from seasonal.prepare.finding_log import counted
from seasonal.report.further import FurtherSection
from seasonal.report.tables import ReportTable, figure, interval_name
from seasonal.results.folder import Results
from seasonal.results.triggers import OUTCOMES, TriggerRecord, trigger_records

_RATIOS = (0.05, 0.1, 0.2, 0.3, 0.5)


def amount(record: TriggerRecord, value: float) -> Text:
    """With enough decimals for the way that the area's values vary."""
    decimals = int(np.clip(1 - np.floor(np.log10(np.nanstd(record["observed"]))), 0, 8))
    digits = number(value) if value == record.rule.amount else number(value, decimals=decimals)
    return joined([digits, named(record.data["limit"].attrs["units"])])


def _percent(share: float, decimals: int = 0) -> str:
    return local_digits(f"{share:.{decimals}%}") if np.isfinite(share) else "–"


def _apart(chance: float, level: float) -> tuple[str, str]:
    """A chance and its level, with as many decimals as it takes to tell them apart."""
    decimals = next((count for count in range(3) if _percent(chance, count) != _percent(level, count)), 0)
    return _percent(chance, decimals), _percent(level, decimals)


def area_text(record: TriggerRecord) -> Text:
    from seasonal.gazetteer import localised

    rule, weight = record.rule, record.data["weight"]
    regions = [localised(name, spoken(), translator(spoken())) for name in rule.regions]
    parts: list[str] = [listing([*regions, *rule.zones, *rule.stations], 12)]
    if box := rule.domain:
        parts.append(f"{latitude_name(box.south)}–{latitude_name(box.north)}")
        parts.append("" if box.width == 360 else f"{longitude_name(box.west)}–{longitude_name(box.east)}")
    noun = "grid point" if weight.ndim == 2 else "station" if weight.dims == ("station",) else "series"
    noun = "zone" if noun == "series" and rule.zones else noun
    size = counted(int((weight > 0).sum()), noun)
    return Text("{label} ({units})", label=joined(parts, ", ") or Text("Whole domain"), units=size)


def _worst_year(record: TriggerRecord, count: float) -> Text:
    below, above = {
        "rainfall": (
            Text("The driest 1 year in {count:.3g}.", count=count),
            Text("The wettest 1 year in {count:.3g}.", count=count),
        ),
        "temperature": (
            Text("The coldest 1 year in {count:.3g}.", count=count),
            Text("The hottest 1 year in {count:.3g}.", count=count),
        ),
    }.get(
        record.data.attrs["quantity"],
        (
            Text("The lowest 1 year in {count:.3g}.", count=count),
            Text("The highest 1 year in {count:.3g}.", count=count),
        ),
    )
    return below if record.rule.event == "below" else above


def event_text(record: TriggerRecord) -> Text:
    rule, season = record.rule, record.season
    limit = float(record["forecast_limit"]) if rule.amount is None else rule.amount
    what = of_season(record.data.attrs["predictand"], season.text if season else "")
    beyond = ""
    if np.isfinite(limit):
        beyond = (
            Text("{what} below {amount}", what=what, amount=amount(record, limit))
            if rule.event == "below"
            else Text("{what} of {amount} or more", what=what, amount=amount(record, limit))
        )
    if rule.bad_years:
        years = listing(map(record.year_label, sorted(rule.bad_years)), 20)
        return joined(
            [
                Text("A bad year, like these: {years}.", years=years),
                Text("The chance is that of a season as rare as they are: {event}.", event=beyond) if beyond else "",
            ]
        )
    rarity = _worst_year(record, 1 / rule.event_share) if rule.event_share else ""
    return joined([rarity, joined([beyond, "."], "") if beyond else ""])


def rule_facts(record: TriggerRecord) -> dict[str, str]:
    rule, level = record.rule, float(record["forecast_level"])
    often = (
        Text("The level is set to act in about 1 year in {count:.3g}.", count=rule.act_one_year_in)
        if rule.act_one_year_in
        else Text("The level is set to act about as often as the event happens.")
    )
    shown = _apart(float(record["forecast_chance"]), level)[1]
    when = Text("Act when the chance of the event is above {level}.", level=shown) if np.isfinite(level) else ""
    facts: dict[str, str] = {
        Text("Area"): area_text(record),
        Text("Event"): event_text(record),
        Text("Rule"): joined([when, often]),
    }
    return facts | ({Text("Action"): " ".join(rule.action.split())} if rule.action else {})


def decision(record: TriggerRecord) -> tuple[Text, str]:
    """Whether the year that is forecast triggers, and why."""
    if record.year is None:
        return Text("There is no season to decide on."), Text("The predictors have no year after the training years.")
    if record.triggered is None:
        return (
            Text("{season}: there is no decision.", season=record.target),
            Text("The model has no forecast of this season for the area."),
        )
    chance, level = _apart(float(record["forecast_chance"]), float(record["forecast_level"]))
    numbers = {"chance": chance, "level": level, "usual": _percent(float(record["forecast_usual"]))}
    if record.triggered:
        return (
            Text("{season}: the rule triggers.", season=record.target),
            Text(
                "The chance is {chance}, which is above the level of {level}. In a usual year it is {usual}.", **numbers
            ),
        )
    return (
        Text("{season}: the rule does not trigger.", season=record.target),
        Text(
            "The chance is {chance}, which is not above the level of {level}. In a usual year it is {usual}.", **numbers
        ),
    )


def verdict(record: TriggerRecord) -> tuple[Text, Text]:
    """How far the rule can be trusted: in a line, and then with its reasons."""
    rightly, in_vain, missed, quiet = record["count"].tolist()
    source, p_value = record.skill_source, float(record["p_value"])
    headline = {
        "predictors": Text("This rule has done better than chance."),
        "update": Text("This rule has done better than chance, with the help of the months already observed."),
        "trend": Text("This rule has only followed the long-term trend. The predictors add no proven skill."),
        "none": Text("This rule has not proved better than chance. Do not rely on it alone."),
    }[source]
    counts = Text(
        "In {years} past years it acted in {hits} of the {events} bad years, and in {vain} of the {others} others.",
        years=rightly + in_vain + missed + quiet,
        hits=rightly,
        events=rightly + missed,
        vain=in_vain,
        others=in_vain + quiet,
    )
    if not rightly:
        luck = ""
    elif p_value < 0.001:
        luck = Text("Acting as often at random would do as well less than 1 time in 1,000.")
    else:
        luck = Text(
            "Acting as often at random would do as well with a chance of {chance}; up to 5% counts as skill.",
            chance=_percent(p_value, 1 if p_value < 0.1 else 0),
        )
    return headline, joined([counts, _without_forecast(record), luck, _worth(record), *_cautions(record)])


def _without_forecast(record: TriggerRecord) -> str:
    if (months := record.observed_months) is None:
        return ""
    return Text(
        "The observations of {months} alone, with no forecast, would have acted in {hits} of the bad years and "
        "{vain} of the others.",
        months=months,
        hits=int(record["count_so_far"][0]),
        vain=int(record["count_so_far"][1]),
    )


def _worth(record: TriggerRecord) -> str:
    """A rule pays where the ratio lies between the event's frequency without an action and with one."""
    if not record.has_value:
        return Text("No value is claimed for it.")
    rightly, in_vain, missed, quiet = record["count"].tolist()
    span = Text(
        "It would have saved money where acting costs from {low} to {high} of the loss that it prevents.",
        low=_percent(missed / (missed + quiet)),
        high=_percent(rightly / (rightly + in_vain)),
    )
    if (ratio := record.rule.cost_loss_ratio) is None:
        return span
    value, lower, _ = record["own_value"]
    if value <= 0:
        own = Text("At your ratio of {ratio:g} it would have saved nothing.", ratio=ratio)
    else:
        own = Text(
            "At your ratio of {ratio:g} it would have saved {share} of what a perfect forecast saves.",
            ratio=ratio,
            share=_percent(value),
        )
    unsure = Text("The record is too short to be sure of that saving.") if lower <= 0 < value else ""
    return joined([span, own, unsure])


def _cautions(record: TriggerRecord) -> list[Text]:
    cautions = []
    # A year with no limit is one that the validation never forecasts.
    if unscored := int((np.isfinite(record["limit"]) & np.isnan(record["outcome"])).sum()):
        cautions.append(Text("Years that are not scored, for lack of data or predictors: {count}.", count=unscored))
    if record["has_trend"]:
        cautions.append(Text("The bad years gather at one end of the record, so the past rates may not hold now."))
    if (count := record.rule.act_one_year_in) and record["action_rate"][1] > 1 / count:
        cautions.append(Text("It acted clearly more often than 1 year in {count:.3g}.", count=count))
    return cautions


METHOD = Text(
    "Each past year was forecast by a model of the area's own mean that had not seen that year. Its limit and its "
    "level were also set without it. A rule that was chosen as the best of many will do less well than its record."
)


def rate_table(record: TriggerRecord) -> ReportTable:
    rightly, in_vain, missed, quiet = record["count"].tolist()
    rates = {
        "hit_rate": (Text("Bad years with action"), rightly, rightly + missed),
        "false_alarm_ratio": (Text("Actions in vain"), in_vain, rightly + in_vain),
        "false_alarm_rate": (Text("Other years with action"), in_vain, in_vain + quiet),
        "action_rate": (Text("All years with action"), rightly + in_vain, rightly + in_vain + missed + quiet),
    }
    rows = [
        [
            title,
            Text("{count} of {total}", count=count, total=total),
            _percent(record[name][0]),
            Text("{low} to {high}", low=_percent(record[name][1]), high=_percent(record[name][2])) if total else "–",
        ]
        for name, (title, count, total) in rates.items()
    ]
    columns = ["", Text("Years"), Text("Rate"), interval_name(record.data.attrs["confidence"])]
    return ReportTable(record.titled(Text("rates")), columns, rows)


def outcome_table(record: TriggerRecord) -> ReportTable:
    rows = [
        [name, str(len(years)), ", ".join(map(record.year_label, years.tolist())) or "–"]
        for at, name in enumerate(OUTCOMES)
        for years in [record["year"][record["outcome"] == at]]
    ]
    return ReportTable(record.titled(Text("outcomes")), [Text("Outcome"), Text("Years"), ""], rows, METHOD, wordy=True)


def value_table(record: TriggerRecord) -> ReportTable:
    values = {ratio: record.data["value"].sel(cost_loss_ratio=ratio, method="nearest").values for ratio in _RATIOS}
    if own := record.rule.cost_loss_ratio:
        values[own] = record["own_value"]
    rows = [
        [number(ratio), figure(value, 2), Text("{low} to {high}", low=figure(lower, 2), high=figure(upper, 2))]
        for ratio, (value, lower, upper) in sorted(values.items())
        if np.isfinite(value)
    ]
    note = Text("1 is the saving of a perfect forecast. At 0 or less, always acting or never acting is as cheap.")
    unclaimed = "" if record.has_value else Text("No value is claimed for this rule.")
    columns = [Text("Cost / loss"), Text("Value"), interval_name(record.data.attrs["confidence"])]
    return ReportTable(record.titled(Text("economic value")), columns, rows, joined([note, unclaimed]))


def year_table(record: TriggerRecord) -> ReportTable:
    units = record.data["limit"].attrs["units"]
    rows = [
        [
            record.year_label(int(year)),
            *_apart(chance, level),
            figure(observed),
            figure(limit),
            OUTCOMES[int(outcome)] if np.isfinite(outcome) else Text("Not scored"),
        ]
        for year, chance, level, observed, limit, outcome in zip(
            *(record[name] for name in ("year", "chance", "level", "observed", "limit", "outcome")), strict=True
        )
    ]
    amounts = (with_units(name, units) for name in (Text("Observed"), Text("Limit")))
    columns = [Text("Year"), Text("Chance"), Text("Level"), *amounts, Text("Outcome")]
    return ReportTable(record.titled(Text("every year")), columns, rows)


def summary(record: TriggerRecord) -> dict[str, str]:
    """The rule, its decision and its verdict."""
    return rule_facts(record) | {Text("Decision"): joined(decision(record)), Text("Record"): joined(verdict(record))}


def summary_table(record: TriggerRecord) -> ReportTable:
    return ReportTable(record.rule.name, ["", ""], list(summary(record).items()), wordy=True)


def trigger_sections(results: Results, model: str) -> list[FurtherSection]:
    """Every rule's decision and verdict come first, before the figures and the tables."""
    records = trigger_records(results, model)
    lines = [joined([one.rule.name, joined([*decision(one), verdict(one)[0]])], " – ") for one in records]
    tables = [make(one) for one in records for make in (summary_table, outcome_table, rate_table, value_table)]
    return [FurtherSection("triggers", Text("Triggers"), lines, tables)] if records else []
