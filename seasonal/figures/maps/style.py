"""Map styles: TOML files of colours, built in or the user's own."""

import tomllib
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from matplotlib.colors import is_color_like, to_hex
from pydantic import AfterValidator, Field, ValidationError, model_validator

from seasonal.errors import ProjectError, suggestion
from seasonal.messages import Text, joined
from seasonal.settings import Settings

STYLE_FOLDER = Path(__file__).parent / "styles"
STYLES = ("default", "icpac", "acmad", "iri", "sarcof")
PALETTES = ("rainfall", "temperature", "other")
_PLACE = "[maps], style"
_KEY = ("maps", "style")


def _colour(text: str) -> str:
    if not is_color_like(text):
        raise ValueError(f"'{text}' is not a colour; write one such as \"#a6611a\"")
    return to_hex(text)


Colour = Annotated[str, AfterValidator(_colour)]
Ramp = Annotated[tuple[Colour, ...], Field(min_length=1)]


class Look(Settings):
    colour: Colour
    pattern: Literal["stripes", "dots", "crosses", "none"] = "none"


class Looks(Settings):
    no_signal: Look
    no_skill: Look
    dry: Look


class Palette(Settings):
    below: Ramp
    normal: Ramp
    above: Ramp
    amounts: Ramp

    @property
    def ramps(self) -> tuple[tuple[str, ...], ...]:
        return self.below, self.normal, self.above


class OutlookClass(Settings):
    probabilities: tuple[int, int, int]
    rainfall: Colour
    temperature: Colour | None = None
    other: Colour | None = None

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if sum(self.probabilities) != 100 or min(self.probabilities) < 0:
            raise ValueError("the three probabilities must be per cents that add to 100")
        return self

    def colour(self, palette: str) -> str:
        return getattr(self, palette) or self.rainfall


class Base(Settings):
    land: Colour
    sea: Colour
    lakes: Colour
    coast: Colour
    borders: Colour
    provinces: Colour


class Style(Settings):
    bins: tuple[float, ...] = Field(min_length=1)
    classes: tuple[OutlookClass, ...] = ()
    rainfall: Palette
    temperature: Palette
    other: Palette
    looks: Looks
    base: Base

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not all(low < high for low, high in pairwise((32.9, *self.bins, 100))):
            raise ValueError("bins must be rising per cents from 33 to under 100, such as [40, 50, 60]")
        looks = [self.looks.no_signal, self.looks.no_skill, self.looks.dry, Look(colour=self.base.land)]
        if len(set(looks)) < len(looks):
            raise ValueError("no_signal, no_skill, dry and the land (no data) must each look different")
        return self

    def palette(self, name: str) -> Palette:
        return getattr(self, name)


def load_style(name: str = "default", resolve: Callable[[str], Path] = Path) -> Style:
    """A built-in style, or the file that `resolve` finds for `name`. What it leaves out is the default's."""
    path = STYLE_FOLDER / f"{name.lower()}.toml" if name.lower() in STYLES else resolve(name)
    if not path.is_file():
        raise ProjectError(
            Text("'{name}' is not a built-in style, and there is no file {path}.", name=name, path=path),
            _KEY,
            code="unknown_style",
            place=_PLACE,
            remedy=suggestion(name, STYLES),
        )
    own, merged = _read(path), _read(STYLE_FOLDER / "default.toml")
    for key, value in own.items():
        is_table = isinstance(value, dict) and isinstance(merged.get(key), dict)
        merged[key] = {**merged[key], **value} if is_table else value
    try:
        style = Style.model_validate(merged)
    except ValidationError as error:
        raise _invalid(error, path.name) from None
    for palette in PALETTES:
        for category, colours in own.get(palette, {}).items():
            if category != "amounts" and len(colours) != len(style.bins):
                raise ProjectError(
                    Text(
                        "{name}: [{palette}] {category} has {colours} colours for {bins} bins.",
                        name=path.name,
                        palette=palette,
                        category=category,
                        colours=len(colours),
                        bins=len(style.bins),
                    ),
                    _KEY,
                    code="style_colour_count",
                    place=_PLACE,
                    remedy=Text("Give one colour for each bin."),
                )
    return style


def _read(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig", errors="replace"))
    except (OSError, tomllib.TOMLDecodeError) as error:
        raise ProjectError(
            Text("{name} cannot be read as a style ({reason}).", name=path.name, reason=error),
            _KEY,
            code="unreadable_style",
            place=_PLACE,
            remedy=Text("Start from a copy of a file in {folder}.", folder=STYLE_FOLDER),
        ) from None


def _invalid(error: ValidationError, name: str) -> ProjectError:
    fault = error.errors()[0]
    place = ".".join(str(part) for part in fault["loc"] if isinstance(part, str))
    if fault["type"] == "extra_forbidden":
        groups = (Style, Palette, Looks, Look, Base, OutlookClass)
        known = [key for group in groups for key in group.model_fields]
        cause = Text("{name}: a style has no key '{key}'.", name=name, key=place)
        remedy = suggestion(str(fault["loc"][-1]), known)
        return ProjectError(cause, _KEY, code="unknown_style_key", place=_PLACE, remedy=remedy)
    reason = fault["ctx"]["error"] if fault["type"] == "value_error" else fault["msg"]
    cause = Text("{where}: {reason}.", where=joined([name, place], ": "), reason=reason)
    return ProjectError(cause, _KEY, code="invalid_style", place=_PLACE)
