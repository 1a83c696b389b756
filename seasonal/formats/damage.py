"""Why a damaged file could not be read."""

from seasonal.messages import Text


def reason(error: BaseException, most: int = 200) -> str:
    """The `Text` that one of our own checks raised, or the beginning of what a library said."""
    if error.args and isinstance(error.args[0], Text):
        return error.args[0]
    return str(error).partition("\n")[0][:most]
