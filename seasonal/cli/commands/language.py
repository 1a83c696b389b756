"""`seasonal language`."""

import re
from typing import Annotated

import typer

from seasonal.errors import InputError
from seasonal.language import LOCALE_FOLDER, catalogue_text, languages, own_folder, read_catalogue, tr
from seasonal.messages import LANGUAGE_CODE, Text


def command(
    code: Annotated[str | None, typer.Argument(help="The language to start, such as sw. Default: list them.")] = None,
) -> None:
    """List the languages, or write the catalogue in which you translate one of your own."""
    if code is None:
        for key, name in languages().items():
            print(f"{key:4}{name}")
        print(tr("Your own catalogues go in {folder}", folder=own_folder()))
        return
    if code == "en" or not re.fullmatch(LANGUAGE_CODE, code):
        raise InputError(
            Text("'{code}' is not the code of a language to translate into.", code=code),
            code="not_a_language",
            remedy=Text("Give two or three small letters, such as sw."),
        )
    file = own_folder() / f"{code}.po"
    # Every catalogue of ours has every message.
    entries = dict.fromkeys(read_catalogue(LOCALE_FOLDER / "fr.po"), "")
    file.parent.mkdir(parents=True, exist_ok=True)
    try:
        with file.open("x", encoding="utf-8", newline="\n") as stream:
            stream.write(catalogue_text(code, entries, "Translate each msgid in the msgstr below it."))
    except FileExistsError:
        raise InputError(Text("{file} exists already.", file=file), code="catalogue_exists") from None
    print(tr("Wrote {file}", file=file))
