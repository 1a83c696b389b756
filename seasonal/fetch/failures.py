"""The ways in which a download fails. None is a fault in the user's input, so the command line exits with 1."""

from seasonal.errors import SeasonalError


class FetchError(SeasonalError):
    """Something could not be fetched. What the cache held is unchanged."""


class Unreachable(FetchError):
    """The server does not answer, or refuses: other files on it would fare no better."""


class NotFound(FetchError):
    """The server has no such file."""


class BadDownload(FetchError):
    """What came is not the data."""
