"""The `[maps]` table of the project file: how the forecast is drawn."""

import datetime
from typing import Annotated, Literal

from seasonal.messages import LANGUAGE_CODE
from seasonal.settings import OneOrMany, Settings, setting

When = Literal["auto", "always", "never"]


class Maps(Settings):
    style: str = setting("default", "default, icpac, acmad, iri or sarcof; or the path of your own style file.")
    language: str = setting(
        "en",
        "The language of the maps, charts, report and bulletin: en, fr, es, pt, or one that you added.",
        pattern=LANGUAGE_CODE,
    )
    title: str | None = setting(None, "The heading of the forecast maps. Default: the variable and the season.")
    issue_date: datetime.date | None = setting(None, "The date of issue, as 2020-09-25. Default: the day of the run.")
    logo: str | None = setting(None, "A PNG or JPEG file, shown at the top right.")
    boundaries: str | None = setting(
        None, "A GeoJSON file or shapefile of your official boundaries, drawn in place of the built-in ones."
    )
    clip: Annotated[tuple[str, ...], OneOrMany] = setting(
        (), "Show only these countries, by name, or the polygons of this GeoJSON file or shapefile."
    )
    dry_mask: bool = setting(True, "Give no rainfall forecast where the season is normally dry.")
    dry_limit: float | None = setting(
        None, "Dry means a normal below this, in the predictand's units. Default: 10 mm for each month.", ge=0
    )
    skill_mask: bool = setting(True, "Give no forecast where the hindcasts had no skill.")
    skill_score: str = setting("rpss", "The score by which the skill mask judges.", advanced=True)
    skill_limit: float | None = setting(
        None, "The score that a point must beat. Default: that of a forecast with no skill.", advanced=True
    )
    fill: When = setting(
        "auto",
        "Fill the country between stations on forecast maps; auto does so for 15 or more that lie close together.",
    )
    smooth: bool = setting(False, "Draw a grid's forecast as smooth contours, in place of its cells.")
    bars: When = setting("auto", "Tercile bars on stations and zones; auto draws them where there is room.")
    names: When = setting("auto", "Names of stations and zones; auto writes them where there is room.")
    borders: bool = setting(True, "Draw the built-in national borders.", advanced=True)
    provinces: When = setting("auto", "Built-in provinces; auto draws them on the map of a country.", advanced=True)
    lakes: bool = setting(True, "Draw the lakes.", advanced=True)
    hide_sea: When = setting("auto", "Cut grid cells at the coast; auto does so for data on land.", advanced=True)
    projection: Literal["auto", "latlon", "equal_area"] = setting(
        "auto", "auto is equal-area for a large region outside the tropics, and otherwise latlon.", advanced=True
    )
    palette: Literal["auto", "rainfall", "temperature", "other"] = setting(
        "auto", "Which of the style's palettes to use; auto follows the predictand.", advanced=True
    )
