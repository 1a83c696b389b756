"""Split a CPT v10 file into its tagged blocks, and group these into fields."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from seasonal.errors import DataError
from seasonal.formats.cpt.rows import Line, cells, content_lines
from seasonal.messages import Text

_TAG_LINE = re.compile(r'[\s"]*(cpt|cf):\w+\s*=', re.I)
_TAG_NAME = re.compile(r"(?:cpt|cf):(\w+)\s*=", re.I)
_SYNONYMS = {"level": "z", "zlev": "z", "ncat": "ncats"}
_STEP_TAGS = ("t", "s", "m", "c", "z", "model")


@dataclass(frozen=True)
class TaggedBlock:
    """`tags`, by lower-case name, include those carried over from earlier blocks; `own` names those given here."""

    line: int
    tags: Mapping[str, str]
    own: frozenset[str]
    lines: list[Line]

    def count(self, tag: str, label: str) -> int:
        text = self.tags.get(tag, "")
        if not text.isdecimal() or len(text) > 9 or int(text) == 0:
            cause = (
                Text("cpt:{tag} is '{text}'.", tag=tag, text=text[:20])
                if text
                else Text("cpt:{tag} is not given.", tag=tag)
            )
            raise DataError(
                cause,
                code="cpt_bad_count",
                file=label,
                place=Text("line {line}", line=self.line),
                remedy=Text("It must be a whole number above 0."),
            )
        return int(text)

    @property
    def kind(self) -> str | None:
        """ "grid", "station" or "index"; None for CPT's other output, such as loadings."""
        row, col = (self.tags.get(tag, "").lower() for tag in ("row", "col"))
        if row in ("y", "lat", "latitude") and col in ("x", "lon", "longitude"):
            return "grid"
        return col if row == "t" and col in ("station", "index") else None


def read_blocks(text: str, label: str) -> tuple[list[TaggedBlock], list[str]]:
    """The blocks, and the dates that the file's head promises."""
    blocks: list[TaggedBlock] = []
    promised: list[str] = []
    tags: dict[str, str] = {}
    for number, line in content_lines(text):
        if _TAG_LINE.match(line):
            parts = _TAG_NAME.split(line)[1:]
            names = [_SYNONYMS.get(name.lower(), name.lower()) for name in parts[::2]]
            tags = tags | {name: value.strip(' \t,;"') for name, value in zip(names, parts[1::2], strict=True)}
            if set(names) - {"nfields", "ncats"}:
                blocks.append(TaggedBlock(number, tags, frozenset(names), []))
        elif blocks:
            blocks[-1].lines.append((number, line))
        elif line.lstrip(' "').lower().startswith("cpt:t"):
            promised = cells(line)[1:]
    if not blocks:
        raise DataError(
            Text(
                "{file} begins as a CPT file but has no line of tags such as cpt:nrow. It may be cut short.", file=label
            ),
            code="cpt_no_tags",
        )
    return blocks, promised


def group_fields(blocks: list[TaggedBlock]) -> dict[str, list[TaggedBlock]]:
    """Blocks by field. Fields that share a name, as two domains of SST do, become `sst` and `sst_2`."""
    stated = blocks[0].tags.get("nfields", "1")
    names = [block.tags.get("field") or "value" for block in blocks]
    share_names = stated.isdecimal() and len(stated) < 9 and len(set(names)) < int(stated)
    fields: dict[tuple[object, ...], list[TaggedBlock]] = {}
    seen: Counter[tuple[object, ...]] = Counter()
    for name, block in zip(names, blocks, strict=True):
        key: tuple[object, ...] = (name,)
        if share_names and block.lines:
            key = (name, len(block.lines), *cells(block.lines[0][1]), *cells(block.lines[-1][1])[:1])
            step = (key, *map(block.tags.get, _STEP_TAGS))
            seen[step] += 1
            key = (*key, seen[step])
        fields.setdefault(key, []).append(block)
    named: dict[str, list[TaggedBlock]] = {}
    counts: Counter[object] = Counter()
    for (field, *_), members in fields.items():
        counts[field] += 1
        named[str(field) if counts[field] == 1 else f"{field}_{counts[field]}"] = members
    return named
