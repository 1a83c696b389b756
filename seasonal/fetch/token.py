"""The user's token for the Copernicus Climate Data Store. It belongs to the user, and never to a project."""

import os
import re
from pathlib import Path

from seasonal.atomic import replacing
from seasonal.errors import InputError
from seasonal.fetch import catalogue
from seasonal.messages import Text

PROFILE_PAGE = "https://cds.climate.copernicus.eu/profile"
_TOKEN = re.compile(r"[\w:.+/=-]{8,200}", re.ASCII)
_KEY_LINE = re.compile(r"""^\s*key\s*:\s*["']?([^\s"']+)""", re.MULTILINE)


def token_file() -> Path:
    return catalogue.overrides_file().with_name("copernicus-token.txt")


def find_token() -> str | None:
    """From CDSAPI_KEY, from the file that `save_token` writes, or from the file that Copernicus's own client reads."""
    found = [os.environ.get("CDSAPI_KEY", "").strip()]
    for path in (token_file(), Path(os.environ.get("CDSAPI_RC") or Path.home() / ".cdsapirc")):
        if path.is_file():
            found += _KEY_LINE.findall(path.read_text(encoding="utf-8-sig", errors="replace"))
    return next(filter(_TOKEN.fullmatch, found), None)


def save_token(text: str) -> Path:
    """Keep a token, or the lines that the profile page shows, where only this user can read it."""
    token = next(iter(_KEY_LINE.findall(text)), None) or text.rpartition("key:")[2].strip()
    if not _TOKEN.fullmatch(token):
        raise InputError(
            Text("That is not a token, so nothing was saved."),
            code="not_a_token",
            remedy=Text("Copy the API token from {page}.", page=PROFILE_PAGE),
        )
    path = token_file()
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as draft:
        draft.touch(mode=0o600)
        draft.write_text(f"key: {token}\n", encoding="ascii")
    return path


def token_remedy() -> Text:
    return Text(
        "Copy your API token from {page}, and give it to `seasonal fetch --token` or to the app.", page=PROFILE_PAGE
    )
