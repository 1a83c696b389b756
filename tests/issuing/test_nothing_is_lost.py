import errno
import os
import random
import shutil
import sys
from pathlib import Path

import pytest

import seasonal
from tests.issuing.office import digest, override

posix = pytest.mark.skipif(sys.platform == "win32", reason="Links and folders' rights are otherwise on Windows.")


def held_open(monkeypatch, name, tries):
    """As on Windows: the folder cannot be renamed at the tries whose numbers are given."""
    rename, count = Path.rename, [0]

    def refusing(path, target):
        count[0] += path.name == name
        if path.name == name and count[0] in tries:
            raise PermissionError(errno.EACCES, "Access is denied")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", refusing)


@posix
def test_links_empty_folders_and_edited_files_survive(office):
    office.run()
    Path("results/to_send/empty").mkdir(parents=True)
    Path("results/mlr/link").symlink_to("../../nowhere")
    Path("results/consensus.nc").write_text("my own")
    Path("results/mlr/diagnostics.nc").write_text("edited")
    office.add(override())
    assert "consensus_kept.nc" in office("restyle .")
    office.run()
    assert Path("results/to_send/empty").is_dir() and Path("results/mlr/link").is_symlink()
    assert Path("results/consensus_kept.nc").read_text() == "my own"
    assert Path("results/mlr/diagnostics_kept.nc").read_text() == "edited"
    assert Path("results").stat().st_mode == Path("results/to_send").stat().st_mode


def test_a_copy_without_the_manifest_keeps_the_users_files(office):
    office.run()
    shutil.copytree("results", "copy", ignore=shutil.ignore_patterns(".*"))
    Path("copy/mlr/figures").mkdir()
    for name in ("minutes.txt", "mlr/figures/forecast_tercile_2020.png"):
        Path("copy", name).write_text("mine")
    before = set(digest("copy"))
    office("restyle . copy")
    assert set(digest("copy")) == before | {Path("copy/.written")}


@posix
def test_a_write_protected_folder_is_left_alone(office):
    office.run()
    before = digest("results")
    Path("results").chmod(0o555)
    assert "write-protected" in office.run(code=2)
    assert digest("results") == before
    Path("results").chmod(0o755)
    office.run()


def test_a_run_from_inside_the_results(office):
    office.run()
    os.chdir("results/mlr")
    assert "from inside" in office("run ../.. --no-figures")
    assert Path("forecast.nc").samefile(office.file.parent / "results/mlr/forecast.nc")


def test_an_open_file_is_found_before_the_fit_and_a_brief_lock_is_waited_out(office, monkeypatch):
    office.run()
    held_open(monkeypatch, "results", {1, 2, 3, 4, 6})
    printed = office.run(code=2)
    assert "Close any of its files" in printed and "%]" not in printed
    office.run()


def test_new_results_are_kept_if_the_swap_fails(office, monkeypatch):
    office.run()
    office("next .")
    held_open(monkeypatch, "results", range(2, 9))
    assert "results_new" in office.run(code=1)
    assert [seasonal.open_results(name).target for name in ("results", "results_new")] == ["JFM 2020", "FMA 2020"]


def test_the_old_forecast_stays_if_the_history_cannot_be_written(office):
    office.run()
    office.edit("year = 2020", "year = 2021")
    Path("results_history").write_text("a file in the way")
    assert "results_earlier" in office.run()
    assert seasonal.open_results("results_earlier").target == "JFM 2020"


def test_exports_of_two_seasons_and_a_foreign_file_all_stay(office):
    office.run()
    office("export results --format csv")
    assert "moved" not in office("export results --format csv")
    first = Path("results/exports/mlr_forecast.csv").read_bytes()
    office("next ."), office.run()
    assert "another season" in office("export results --format csv")
    assert Path("results/exports/JFM_2020/mlr_forecast.csv").read_bytes() == first
    assert "FMA" in Path("results/exports/mlr_forecast.csv").read_text(encoding="utf-8")
    Path("south.csv").write_text("mine")
    office("convert rain.csv south.csv --season JFM"), office("convert rain.csv south.csv --season OND")
    assert [path.name for path in sorted(Path().glob("south*"))] == ["south.csv", "south_kept.csv"]
    assert Path("south_kept.csv").read_text() == "mine"


def test_a_full_disk_during_a_workbook(office, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    office.run()
    monkeypatch.setattr("seasonal.results.export.workbook._rows", full)
    assert "No space left" in office("export results --format xlsx", code=2)
    assert not list(Path("results/exports").iterdir())


@pytest.mark.parametrize("seed", range(2))
def test_no_sequence_of_commands_changes_an_issued_or_a_foreign_file(office, seed):
    draw, frozen, foreign = random.Random(seed), {}, []
    office.run(), office("issue .")
    for step in range(25):
        frozen |= {
            folder: digest(folder)
            for folder in Path("issued").glob("*/")
            if folder not in frozen and (folder / "issued.json").exists()
        }
        folders = ["results", "results", "copy", "scored", *map(str, [*frozen, *Path("results_history").glob("*/")])]
        place, other = draw.choice(folders), draw.choice(folders)
        names = [
            "notes.txt",
            "exports/mlr_forecast.csv",
            "mlr_skill.csv",
            "out.csv",
            "skill.png",
            "consensus.nc",
            "published/x",
        ]
        if Path(place) not in frozen and not (path := Path(place, draw.choice(names))).exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            foreign.append(f"mine {step}".encode())
            path.write_bytes(foreign[-1])
        if not Path("copy").exists():
            shutil.copytree("results", "copy", ignore=shutil.ignore_patterns(".*"))
        commands = [
            "run . --no-figures",
            f"run . --no-figures --out {place}",
            f"run . --no-figures --out {place}/inner",
            f"restyle . {place}",
            f"issue . {draw.choice(['results', place])}",
            "next .",
            f"batch . --no-figures --out {place}",
            f"export {other} --format csv",
            f"export results --format csv --out {place}",
            f"convert rain.csv {place}/out.csv --season JFM",
            f"verify issued rain.csv --no-figures --out {place}",
            "history . --prune 0",
            f"history . --remove {place}",
            f"history . --restore {place}",
        ]
        office(line := draw.choice(commands), code=None)
        assert {folder: digest(folder) for folder in frozen} == frozen, line
        small = {path.read_bytes() for path in Path().rglob("*") if path.is_file() and path.stat().st_size < 20}
        assert small >= set(foreign), line
