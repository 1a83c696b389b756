"""What the validators of the project file's tables raise."""

from collections.abc import Sequence


def first_repeated(names: Sequence[str]) -> str | None:
    """The first name that another has too, whatever the case of its letters."""
    plain = [name.casefold() for name in names]
    return next((name for name in names if plain.count(name.casefold()) > 1), None)


class InvalidValue(ValueError):
    """Pydantic finds the key of a `ValueError`. This one also carries the fields of the error that the user sees."""

    def __init__(self, cause: str, *, code: str, remedy: str = "") -> None:
        super().__init__(f"{cause} {remedy}".strip())
        self.cause, self.code, self.remedy = cause, code, remedy
