"""What the validators of the project file's tables raise."""


class InvalidValue(ValueError):
    """Pydantic finds the key of a `ValueError`. This one also carries the fields of the error that the user sees."""

    def __init__(self, cause: str, *, code: str, remedy: str = "") -> None:
        super().__init__(f"{cause} {remedy}".strip())
        self.cause, self.code, self.remedy = cause, code, remedy
