"""The example projects that come with the package."""

import shutil
import tomllib
from dataclasses import dataclass
from pathlib import Path

from seasonal.errors import InputError, suggestion
from seasonal.findings import listing
from seasonal.frozen import refuse_frozen
from seasonal.messages import Text

_PROJECT_FILE = "project.toml"


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    description: str
    needs_network: bool
    folder: Path


def list_examples() -> list[Example]:
    """Every example, the simplest first."""
    package = Path(__file__).parent
    # A wheel has the examples inside the package; a checkout has them beside it.
    root = package / "example_projects"
    if not root.is_dir():
        root = package.parent / "example_projects"
    examples = []
    for name, description in tomllib.loads((root / "examples.toml").read_text(encoding="utf-8")).items():
        project = tomllib.loads((root / name / _PROJECT_FILE).read_text(encoding="utf-8"))
        fetched = any("source" in table for table in (project["predictand"], *project["predictors"]))
        examples.append(Example(name, project["title"], description, fetched, root / name))
    return examples


def find_example(name: str) -> Example:
    examples = {example.name: example for example in list_examples()}
    if name not in examples:
        raise InputError(
            Text("There is no example '{name}'.", name=name), code="unknown_example", remedy=suggestion(name, examples)
        )
    return examples[name]


def copy_example(name: str, folder: Path) -> Path:
    """Copy an example's files into `folder`, and return its project file.

    If the folder has a different file under one of the names, nothing is copied.
    """
    refuse_frozen(folder)
    files = sorted(path for path in find_example(name).folder.iterdir() if path.is_file())
    try:
        taken = [path.name for path in files if _holds_something_else(folder / path.name, path)]
        if taken:
            raise InputError(
                Text("{file} already has its own {names}, so nothing was copied.", file=folder, names=listing(taken)),
                code="example_would_overwrite",
                remedy=Text("Choose another folder."),
            )
        folder.mkdir(parents=True, exist_ok=True)
        for path in files:
            if not (folder / path.name).exists():
                # Contents only: the installed files may be read-only.
                shutil.copyfile(path, folder / path.name)
    except OSError as error:
        raise InputError(
            Text("The example cannot be copied to {file} ({reason}).", file=folder, reason=error.strerror),
            code="example_not_copied",
            remedy=Text("Choose another folder."),
        ) from error
    return folder / _PROJECT_FILE


def _holds_something_else(target: Path, original: Path) -> bool:
    if target.is_file():
        return target.read_bytes() != original.read_bytes()
    return target.exists() or target.is_symlink()
