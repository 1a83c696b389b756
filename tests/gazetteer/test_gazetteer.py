import numpy as np
import pytest
import shapely

from seasonal.gazetteer import (
    countries_at,
    country_name,
    country_outline,
    describe,
    localised,
    named_parts,
    named_regions,
    provinces_at,
)

CITIES = {
    "Harare": (-17.83, 31.05, "Zimbabwe"),
    "Mogadishu": (2.04, 45.34, "Somalia"),
    "Maseru": (-29.36, 27.55, "Lesotho"),
    "Lima, in longitudes to 360": (-12.05, 282.96, "Peru"),
    "Taveuni, east of the date line": (-16.8, -179.95, "Fiji"),
    "Funafuti": (-8.52, 179.2, "Tuvalu"),
    "off Mombasa": (-4.1, 40.1, "Kenya"),
}


def grid(south, north, west, east, step):
    lat, lon = np.meshgrid(np.arange(south, north, step), np.arange(west, east, step), indexing="ij")
    return lat.ravel(), lon.ravel()


def inside(name, lat, lon):
    return shapely.contains_xy(country_outline(name), lon, lat)


def test_cities_are_in_their_countries_and_the_open_sea_is_in_none():
    lat, lon, expected = zip(*CITIES.values(), strict=True)
    assert tuple(map(country_name, countries_at(lat, lon))) == expected
    assert countries_at([-30, np.nan, 5, 95], [-20, 30, np.nan, 30]).tolist() == [-1] * 4
    assert countries_at([], []).size == 0


def test_provinces():
    found = provinces_at([-20.07, 30.27, -8.65, -30], [30.83, -97.74, 115.22, -20])
    assert found.tolist() == ["Masvingo", "Texas", "Bali", ""]


def test_regions_are_countries_and_their_halves():
    lat, lon = grid(-5, 15, 30, 52, 0.5)
    land = countries_at(lat, lon) >= 0
    regions = {region.name: region.members for region in named_regions(lat, lon, land)}
    assert {"Kenya", "Ethiopia", "southern Somalia", "western Kenya", "northern Tanzania"} <= set(regions)
    assert "Tanzania" not in regions
    assert regions["Kenya"][inside("Kenya", lat, lon)].all() and not regions["Kenya"][inside("Uganda", lat, lon)].any()
    assert lat[regions["southern Somalia"]].max() < lat[regions["northern Somalia"]].min()
    assert lon[regions["western Kenya"]].max() < lon[regions["eastern Kenya"]].min()
    assert len({members.tobytes() for members in regions.values()}) == len(regions)
    assert not any(members[~land].any() for members in regions.values())


@pytest.mark.parametrize("box", [(-8.8, -8.1, 114.9, 115.5, 0.1), (-45, -35, 185, 215, 2)], ids=["island", "ocean"])
def test_a_domain_that_no_border_divides_has_compass_parts(box):
    lat, lon = grid(*box)
    regions = {region.name: region.members for region in named_regions(lat, (lon + 180) % 360 - 180)}
    assert set(regions) == {f"the {side} of the area" for side in ("north", "south", "east", "west")}
    assert lon[regions["the west of the area"]].max() < lon[regions["the east of the area"]].min()


def test_points_with_no_position_have_no_regions_but_can_be_described():
    unknown = np.full(5, np.nan)
    assert named_regions(unknown, unknown) == []
    assert describe(unknown, unknown, np.arange(5) < 2) == "parts of the area"
    assert describe(unknown, unknown, np.zeros(5, bool)) == ""


def test_descriptions():
    lat, lon = grid(-23, -15, 25, 34, 0.25)
    zimbabwe = inside("Zimbabwe", lat, lon)
    assert describe(lat, lon, lon < 29.8, zimbabwe) == "western Zimbabwe"
    assert describe(lat, lon, np.arange(len(lat)) % 7 > 0, zimbabwe) == "most of Zimbabwe"
    assert describe(lat, lon, zimbabwe, zimbabwe) == "Zimbabwe"
    assert describe(lat, lon, provinces_at(lat, lon) == "Masvingo", zimbabwe) == "Masvingo"
    assert describe(lat, lon, np.arange(len(lat)) % 5 == 0, zimbabwe) == "parts of Zimbabwe"
    lat, lon = grid(-5, 15, 30, 52, 0.5)
    land = np.any([inside(name, lat, lon) for name in ("Kenya", "Somalia", "Ethiopia", "Uganda")], axis=0)
    chosen = inside("Kenya", lat, lon) | (inside("Somalia", lat, lon) & (lat < 6))
    assert describe(lat, lon, chosen, land) == "Kenya and southern Somalia"


def test_one_island_does_not_speak_for_a_side_of_its_country():
    lat, lon = grid(-8.8, -8.1, 114.4, 115.7, 0.05)
    land = inside("Indonesia", lat, lon)
    assert describe(lat, lon, np.arange(len(lat)) % 20 > 0, land) in ("most of Bali", "most of the area")
    assert named_parts(lat, lon, land, 20) == []


def test_far_territories_are_not_taken_for_a_side_of_their_country():
    lat, lon = grid(25, 70, -165, -70, 1.5)
    states = inside("United States", lat, lon)
    assert describe(lat, lon, lat > 55, states) == "Alaska (United States)"
    assert describe(lat, lon, lat < 39, states) == "the southern United States"


def test_saved_names_are_localised():
    french = {"southern {place}": "{place} (sud)", "the {place}": "{place}", "parts of {place}": "{place} en partie"}
    names = ["southern Somalia", "parts of the southern United States", "Oromiya (Ethiopia)", "Masvingo"]
    assert [localised(name, "fr", french.get) for name in names] == [
        "Somalie (sud)",
        "États-Unis (sud) en partie",
        "Oromiya (Éthiopie)",
        "Masvingo",
    ]
