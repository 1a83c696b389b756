"""What is wrong with a line that is not valid TOML, and text that would overwhelm the TOML parser."""

import re

from seasonal.errors import ProjectError
from seasonal.messages import Text

_MOST_PARTS, _MOST_DIGITS = 20, 100
_STRING_OR_COMMENT = re.compile(r'"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:[^"\\\n]|\\.)*+"|\'[^\'\n]*\'|#.*')


def check_size(text: str, source: str) -> None:
    """The parser's memory grows with the square of the dots in a key."""
    bare = _STRING_OR_COMMENT.sub(lambda found: "s" + "\n" * found[0].count("\n"), text)
    for number, line in enumerate(bare.split("\n"), 1):
        if any(part.count(".") >= _MOST_PARTS for part in re.split(r"[=,]", line)):
            cause = Text("a key has more parts than the limit of {limit}.", limit=_MOST_PARTS)
        elif any(len(digits) > _MOST_DIGITS for digits in re.findall(r"\d[\da-fA-F_]*", line)):
            cause = Text("a number has more digits than the limit of {limit}.", limit=_MOST_DIGITS)
        else:
            continue
        place = Text("line {line}", line=number)
        raise ProjectError(cause, code="invalid_toml", file=source, place=place, remedy=Text("Correct the line."))


def advice(line: str, reason: str) -> Text:
    """`reason` is the parser's own message."""
    value = line.partition("=")[2].partition("#")[0].strip()
    if re.search("[“”‘’]", line):
        return Text('Use plain quotes ("), not the curly ones of a word processor.')
    if re.search("overwrite|twice", reason):
        return Text("Each key and [table] may appear only once.")
    if word := re.fullmatch(r"(true|yes|on)|false|no|off", value, re.I):
        return Text("Write {word}, in small letters and without quotes.", word="true" if word[1] else "false")
    if ends := re.fullmatch(r"[\[(]?\s*(\d+)\s*(?:[-–—:;]|\.\.+|to|\s)\s*(\d+)\s*[\])]?|\(?(\d+), *(\d+)\)?", value):
        first, last = filter(None, ends.groups())
        return Text(
            "Write the two numbers in square brackets, with a comma: [{first}, {last}].", first=first, last=last
        )
    if value.lower() in ("", "none", "null"):
        return Text("Give the key a value, or remove the line to use the default.") if "=" in line else _GENERAL
    return _GENERAL


_GENERAL = Text('A project file has [tables] and lines such as season = "DJF", with text in quotes.')
