import pytest

from seasonal.atomic import replacing, safe_names


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (tmp_path / "a.txt").write_text("old")
    with pytest.raises(OSError, match="full"), replacing(tmp_path / "a.txt") as draft:
        draft.write_text("half")
        raise OSError("full")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_names_are_safe_and_distinct_on_every_system():
    names = safe_names(["../x", "a:b", "A?B", "CON", "", "São Tomé"])
    assert list(names.values()) == ["___x", "a_b", "A_B_2", "CON_", "_", "São Tomé"]
