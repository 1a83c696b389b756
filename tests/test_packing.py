import shutil
import zipfile

import pytest

from seasonal.errors import Cancelled, InputError
from seasonal.formats.patterns import set_files
from seasonal.packing.names import MARK
from seasonal.packing.pack import pack
from seasonal.packing.unpack import unpack
from seasonal.progress import Progress
from seasonal.project.files import load_project, resolve

PROJECT = """# Our outlook
[predictand]
file = "données/rain_*.csv"  # by station
coordinates = "../shared/places.csv"

[[predictors]]
file = '{top}/models'

[[predictors]]
file = "../shared/*/sst.nc"

[maps]
style = "icpac"
boundaries = "..\\\\shared\\\\districts.shp"
clip = ["Kenya", "border.geojson"]
"""
FILES = [
    *("office/données/rain_1.csv", "office/données/rain_2.csv", "office/border.geojson", "shared/places.csv"),
    *("models/A/hindcast.nc", "models/B/hindcast.nc", "shared/old/sst.nc", "shared/new/sst.nc"),
    *("shared/districts.shp", "shared/districts.dbf"),
]


@pytest.fixture
def packed(tmp_path):
    top = tmp_path / "here"
    for name in (*FILES, "office/salaries.csv", "shared/other.csv"):
        (top / name).parent.mkdir(parents=True, exist_ok=True)
        (top / name).write_text(name, encoding="utf-8")
    pack(PROJECT.format(top=top), top / "office", tmp_path / "pack.zip")
    return tmp_path / "pack.zip"


def contents(folder):
    return sorted(path.read_text(encoding="utf-8") for path in folder.rglob("*") if path.is_file())


def test_a_project_opens_elsewhere_with_its_own_files_and_no_others(packed, tmp_path):
    shutil.rmtree(tmp_path / "here")
    file = unpack(packed, tmp_path / "there")
    project, text = load_project(file), file.read_text(encoding="utf-8")

    def reached(name):
        return sorted(path.read_text(encoding="utf-8") for path in set_files(resolve(file.parent, name)))

    assert contents(file.parent) == sorted([*FILES, text])
    assert "# by station" in text and str(tmp_path) not in text
    assert reached(project.predictand.file) == FILES[:2] and reached(project.predictand.coordinates) == [FILES[3]]
    assert [reached(one.file) for one in project.predictors] == [FILES[4:6], sorted(FILES[6:8])]
    assert reached(project.maps.boundaries) == [FILES[8]]
    assert (project.maps.style, project.maps.clip) == ("icpac", ("Kenya", "border.geojson"))


def test_packing_replaces_only_a_pack_and_names_what_is_missing(packed, tmp_path):
    top = tmp_path / "here"
    pack(PROJECT.format(top=top), top / "office", packed)
    with pytest.raises(InputError, match="left alone"):
        pack(PROJECT.format(top=top), top / "office", top / FILES[0])
    (top / "shared/places.csv").unlink()
    with pytest.raises(InputError) as refusal:
        pack(PROJECT.format(top=top), top / "office", packed)
    assert refusal.value.key == ("predictand", "coordinates")


@pytest.mark.parametrize("place", ["here", "here/office/salaries.csv"])
def test_unpacking_never_touches_what_is_there(packed, tmp_path, place):
    before = contents(tmp_path / "here")
    with pytest.raises(InputError) as refusal:
        unpack(packed, tmp_path / place)
    assert refusal.value.code == "unpack_would_overwrite" and contents(tmp_path / "here") == before


@pytest.mark.parametrize(
    "name",
    [
        "../out.txt",
        "a/../../out.txt",
        "{top}/out.txt",
        "C:out.txt",
        "..\\out.txt",
        "a.txt:b",
        "nul.csv",
        "a./b",
        "PROJECT.TOML",
        "project.toml/a",
    ],
)
def test_a_name_that_could_lead_elsewhere_refuses_the_whole_pack(packed, tmp_path, name):
    with zipfile.ZipFile(packed, "a") as archive:
        archive.writestr(name.format(top=tmp_path.as_posix()), "x")
    before = set(tmp_path.rglob("*"))
    with pytest.raises(InputError) as refusal:
        unpack(packed, tmp_path / "there")
    assert refusal.value.code == "unsafe_pack" and set(tmp_path.rglob("*")) == before


def test_a_link_becomes_a_plain_file(packed, tmp_path):
    link = zipfile.ZipInfo("link")
    link.external_attr = 0o120777 << 16
    with zipfile.ZipFile(packed, "a") as archive:
        archive.writestr(link, "../here")
    assert (unpack(packed, tmp_path / "there").parent / "link").read_text() == "../here"


def test_a_damaged_newer_or_cancelled_pack_leaves_nothing(packed, tmp_path):
    before, whole = set(tmp_path.rglob("*")), packed.read_bytes()
    with pytest.raises(Cancelled):
        unpack(packed, tmp_path / "there", Progress(cancelled=lambda: any(tmp_path.glob(".*/project.toml"))))
    at = whole.index(b"project.toml") + 40
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(MARK, '{"format": 99}')
    faults = {
        "newer_pack": packed.read_bytes(),
        "not_a_pack": whole[:-99],
        "pack_damaged": whole[:at] + b"xx" + whole[at + 2 :],
    }
    for code, content in faults.items():
        packed.write_bytes(content)
        with pytest.raises(InputError) as refusal:
            unpack(packed, tmp_path / "there")
        assert refusal.value.code == code
    assert set(tmp_path.rglob("*")) == before
