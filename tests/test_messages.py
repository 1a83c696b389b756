"""Errors and findings are made of fields and templates, so that nothing depends on their wording."""

import ast
import pickle
import re
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from seasonal import DataError, ProjectError
from seasonal.findings import listing
from seasonal.messages import Text, translated

ROOT = Path(__file__).parents[1]
PACKAGES = [*(path for path in sorted((ROOT / "seasonal").iterdir()) if list(path.glob("*.py"))), ROOT / "gui"]
BUILT_IN = {"ValueError", "TypeError", "AttributeError", "OSError", "KeyError", "RuntimeError", "TimeoutError"}
REPORTERS = {"note", "warning", "warn", "error", "fit_note"}


def calls(folder):
    for file in sorted(folder.glob("*.py") if folder.name == "seasonal" else folder.rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call):
                name = getattr(node.func, "id", None) or getattr(node.func, "attr", "")
                yield f"{file.relative_to(ROOT).as_posix()}:{node.lineno}", name, node


def is_loose_prose(node):
    """A sentence that is not a `Text`, and so could never be translated."""
    if isinstance(node, ast.JoinedStr | ast.BinOp):
        return any(map(is_loose_prose, ast.iter_child_nodes(node)))
    if isinstance(node, ast.IfExp):
        return is_loose_prose(node.body) or is_loose_prose(node.orelse)
    return isinstance(node, ast.Constant) and bool(re.search(r"[A-Za-z]{2,} [a-z]{2,}", str(node.value)))


@pytest.mark.parametrize("folder", [ROOT / "seasonal", *PACKAGES], ids=lambda folder: folder.name)
def test_every_error_and_finding_has_a_code_and_a_template(folder):
    faults = []
    for place, name, call in calls(folder):
        given = {keyword.arg: keyword.value for keyword in call.keywords}
        reports = name in REPORTERS or (re.fullmatch(r"[A-Z]\w+Error", name) and name not in BUILT_IN)
        if reports and "code" not in given and None not in given:
            faults.append(f"{place}: no code")
        if reports and isinstance(code := given.get("code"), ast.Constant) and not re.fullmatch(r"[a-z_]+", code.value):
            faults.append(f"{place}: a code is one lower-case word")
        if (
            name == "Text"
            and place.split(":")[0] != "seasonal/messages.py"
            and not isinstance(call.args[0], ast.Constant)
        ):
            faults.append(f"{place}: the template is not a literal")
        parts = given.values() if name == "Text" else [*call.args, *given.values()] if reports else ()
        if any(map(is_loose_prose, parts)):
            faults.append(f"{place}: prose outside a template")
    assert faults == []


def test_an_error_is_worded_from_its_fields():
    cause = Text("{count:,} values are too many.", count=np.int64(12000))
    error = DataError(cause, ("file",), code="too_large", file="a{b}.csv", place="line 3", remedy="Cut it.")
    assert str(error) == error.args[0] == "a{b}.csv, line 3: 12,000 values are too many. Cut it."
    again = pickle.loads(pickle.dumps(error))
    assert (str(again), again.code, again.key, again.cause.template) == (
        str(error),
        "too_large",
        ("file",),
        cause.template,
    )
    named = DataError(Text("{file} is empty.", file="a.csv"), code="empty")
    assert (str(named), named.file) == ("a.csv is empty.", "a.csv")
    assert str(named.replace(file="project.toml")) == "project.toml: a.csv is empty."


def test_an_error_can_still_be_made_from_a_sentence_and_a_key():
    error = ProjectError("No season.", ("predictand", "season"))
    assert (str(error), error.key) == ("No season.", ("predictand", "season"))


def test_templates_are_translated_at_every_depth_and_users_words_are_not():
    french = {"{items} and {count} more": "{items} et {count} autres", "Left out: {names}.": "Exclus : {names}."}
    text = Text("Left out: {names}.", names=listing(["Left out: {names}.", "B", "C"], 1))
    assert translated(text, lambda one: french.get(one, one)) == "Exclus : Left out: {names}. et 2 autres."


def test_adding_context_leaves_the_first_error_as_it_was():
    first = ProjectError("No season.", file="a.toml")
    import_module("tblib.pickling_support").install(first)
    assert (str(first.replace(file="b.toml")), str(first)) == ("b.toml: No season.", "a.toml: No season.")
