import ast
from pathlib import Path

import seasonal
from seasonal.prepare.finding_log import FindingLog, counted


def test_every_noun_that_is_counted_has_a_singular_and_a_plural_template():
    nouns = {
        node.args[1].value
        for file in Path(seasonal.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", "") == "counted"
        and isinstance(node.args[1], ast.Constant)
    }
    assert "year" in nouns
    for noun in nouns:
        assert counted(1, noun).template == f"1 {noun}"
        assert counted(1200, noun) == f"1,200 {noun.removesuffix('s')}s"


def test_errors_and_findings_name_their_file_and_setting():
    log = FindingLog("sst.nc", ("predictors", 1))
    error = log.error("no July.", "season", code="season_absent", remedy="Choose another.")
    assert (str(error), error.file, error.key) == ("sst.nc: no July. Choose another.", "sst.nc", (*log.key, "season"))
    log.warn("Very wet.", "units", code="very_wet")
    assert [(one.level, one.code, one.key) for one in log.findings] == [("warning", "very_wet", (*log.key, "units"))]
