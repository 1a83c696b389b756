"""Load and save project files, and find the files that they name."""

import codecs
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from seasonal.atomic import replacing
from seasonal.errors import ProjectError
from seasonal.messages import Text
from seasonal.project.messages import explain
from seasonal.project.schema import FORMAT, Project
from seasonal.project.toml_faults import advice, check_size

_LARGEST = 2_000_000
# Text copied from a web page has no-break spaces, which TOML allows only inside quotes.
_PASTED_SPACES = re.compile(r"^[\w\xa0 ]+=[\xa0 ]*", re.MULTILINE)
_PATH_IN_QUOTES = re.compile(
    r"""\b(\w*file|coordinates|logo|boundaries|clip|style)(\s*=\s*)"([^"\n]*\\[^"\n]*)\"""", re.VERBOSE
)


def project_path(path: Path) -> Path:
    """The project file itself, given it or its folder."""
    if path.is_dir():
        found = [path / "project.toml"] if (path / "project.toml").is_file() else sorted(path.glob("*.toml"))
        if len(found) != 1:
            raise ProjectError(
                Text("{file} is a folder with {count} project files (.toml).", file=path, count=len(found)),
                code="project_is_folder",
                remedy=Text("Name the file to use."),
            )
        return found[0]
    if not path.is_file():
        hidden = path.with_name(f"{path.name}.txt")
        mend = (
            Text("There is '{name}': rename it, without '.txt'.", name=hidden.name)
            if hidden.is_file()
            else Text("Check the path.")
        )
        raise ProjectError(Text("there is no such project file."), code="no_project_file", file=str(path), remedy=mend)
    return path


def read_project_text(path: Path) -> str:
    """The file as valid TOML text would have it, whichever of Notepad's encodings it was saved in."""
    try:
        with path.open("rb") as stream:
            raw = stream.read(_LARGEST + 1)
    except OSError as error:
        raise ProjectError(
            Text("cannot be read ({reason}).", reason=error.strerror),
            code="unreadable",
            file=str(path),
            remedy=Text("Check the path and your rights."),
        ) from None
    utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    if len(raw) > _LARGEST or (b"\0" in raw and not utf16):
        raise ProjectError(
            Text("{file} is not a project file.", file=path.name),
            code="not_a_project",
            remedy=Text("Give the .toml file that names your data files."),
        )
    text = _decode(raw, "utf-16" if utf16 else "utf-8-sig", path.name).replace("\r\n", "\n").replace("\r", "\n")
    text = _PASTED_SPACES.sub(lambda match: match[0].replace("\xa0", " "), text)
    return _PATH_IN_QUOTES.sub(_escape_backslashes, text)


def _decode(raw: bytes, encoding: str, source: str) -> str:
    """Notepad's "ANSI" is Western European if its accents stand alone among plain letters. Any other is not guessed."""
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding == "utf-8-sig" and not re.search(
            rb"[\x80-\xff]{3}|[\xc2-\xdf][\x80-\xbf]|[\x81\x8d\x8f\x90\x9d]", raw
        ):
            return raw.decode("cp1252")
        line = raw.count(b"\n", 0, error.start) + 1
        raise ProjectError(
            Text("the text is in an encoding that cannot be recognised."),
            code="unknown_encoding",
            file=source,
            place=Text("line {line}", line=line),
            remedy=Text("Save the file as UTF-8."),
        ) from None


def _escape_backslashes(match: re.Match[str]) -> str:
    """In TOML "data\\new.csv" holds a line break. A path never does, so its backslashes are taken as they stand."""
    path = match[3]
    if not re.search(r"\\", re.sub(r"\\\\|\\u[0-9a-fA-F]{4}", "", path)):
        return match[0]
    doubled = path.replace("\\", "\\\\")
    return f'{match[1]}{match[2]}"{doubled}"'


def parse_toml(text: str, source: str) -> dict[str, Any]:
    check_size(text, source)
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        # tomllib gives the line and the kind of fault only in its message.
        number = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(number[1]) - 1].strip()[:80] if number else ""
        mend = advice(line, str(error))
        where = Text("line {line} ({text})", line=int(number[1]), text=line) if number else ""
        cause = re.sub(r" \(at line.*", "", str(error))
        raise ProjectError(
            Text("this is not valid TOML: {reason}.", reason=cause),
            code="invalid_toml",
            file=source,
            place=where,
            remedy=mend,
        ) from None


def parse_project(tables: Mapping[str, Any], name: str = "project") -> Project:
    """Check a project's tables. `name` stands for it in messages."""
    version = tables.get("format", FORMAT)
    if isinstance(version, int) and version > FORMAT:
        raise ProjectError(
            Text(
                "{file} has format {version}, and this version of Seasonal reads up to format {newest}.",
                file=name,
                version=version,
                newest=FORMAT,
            ),
            ("format",),
            code="newer_format",
            remedy=Text("Upgrade Seasonal."),
        )
    try:
        return Project.model_validate(dict(tables))
    except ValidationError as error:
        raise explain(error, tables, name) from None


def load_project(path: Path) -> Project:
    path = project_path(path)
    return parse_project(parse_toml(read_project_text(path), path.name), path.name)


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Add the project file's name to a fault that, being found later, names only its table."""
    try:
        yield
    except ProjectError as error:
        if error.file or not error.place:
            raise
        raise error.replace(file=path.name) from None


def save_project_text(path: Path, text: str) -> None:
    """Replace the file whole or not at all."""
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")


def resolve(folder: Path, text: str) -> Path:
    """A path of the project file, which is relative to the project's folder and may have been written on Windows."""
    path = Path(text.strip().replace("\\", "/"))
    return folder / (path.expanduser() if path.parts[:1] == ("~",) else path)
