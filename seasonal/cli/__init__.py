"""The `seasonal` command. Commands import the heavy libraries only when they run, so that `--help` is quick."""

import atexit
import gc
import io
import sys
from importlib import import_module
from pkgutil import iter_modules
from typing import Annotated

import typer

from seasonal.cli import commands
from seasonal.cli.speech import LanguageOption, own_language
from seasonal.errors import Cancelled, InputError, SeasonalError
from seasonal.language import say, tr
from seasonal.version import __version__


def _show_version(asked: bool) -> None:
    if asked:
        print(__version__)
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True)
    ] = False,
    language: LanguageOption = None,
) -> None:
    """Build, validate and issue statistical seasonal forecasts."""


def build_app(first_word: str = "") -> typer.Typer:
    """If the `first_word` typed is a command, the others are not loaded."""
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_options)
    names = [module.name for module in iter_modules(commands.__path__)]
    for name in [first_word] if first_word in names else names:
        app.command(name)(import_module(f"{commands.__name__}.{name}").command)
    return app


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit: with 0 on success, 2 for a fault in the user's input, and 1 otherwise."""
    if arguments is None:  # the process is ours
        # The libraries make a great many objects that last, and searching them for garbage took a tenth of a run.
        gc.set_threshold(100_000, 20, 100)
        atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        # A Windows console or pipe may have a code page that lacks a letter of a station's name.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    with own_language():
        try:
            first_word = "".join((sys.argv[1:] if arguments is None else arguments)[:1])
            build_app(first_word)(args=arguments, prog_name="seasonal", windows_expand_args=False)
        except (SeasonalError, OSError) as error:
            print(
                say(error.text) if isinstance(error, Cancelled) else tr("Error: {error}", error=error), file=sys.stderr
            )
            sys.exit(2 if isinstance(error, InputError) else 1)
