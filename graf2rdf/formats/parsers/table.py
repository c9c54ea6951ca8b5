"""The CoNLL family as tables: telling its members apart, and cutting one into sentences."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from graf2rdf.formats.base import Probe
from graf2rdf.formats.parsers.columns import UNIVERSAL_TAGS
from graf2rdf.formats.parsers.reading import Reading

Row = tuple[int, list[str]]
"""A line's number and its cells."""

NEWDOC = re.compile(r"#\s*newdoc(?:[ _]id\s*=(.*)|\s*$)")
GLOBAL_COLUMNS = re.compile(r"#\s*global\.columns\s*=(.*)")

_ID = re.compile(r"[0-9]+(?:[-.][0-9]+)?")
_HEAD = re.compile(r"[0-9]+|_|-1")
_UD_COMMENT = re.compile(r"^#\s*(?:sent_id|text|newdoc|newpar)\b", re.MULTILINE)
_MARKUP = re.compile(r"<[^\t]*>\s*")


@dataclass(slots=True)
class Block:
    """The lines of one sentence."""

    comments: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)


def blocks(lines: list[str], first_line: int, reading: Reading) -> Iterator[Block]:
    """The sentences. Lines of markup, such as `<s id="1">`, count as comments."""
    block = Block()
    comments: list[str] = []
    has_first = False
    for number, line in enumerate(lines, first_line):
        if not line[:1].isdigit():
            bare = line.strip()
            if not bare or bare == "</s>":
                if block.rows:
                    block.comments += comments
                    yield block
                    block, comments, has_first = Block(), [], False
                continue
            if bare[0] == "#" or _MARKUP.fullmatch(bare):
                comments.append(line.lstrip())
                continue
        cells = _cells(line)
        if has_first and cells[0].partition("-")[0] == "1":
            reading.oddity("a sentence starts without a blank line before it", number)
            yield block
            block, has_first = Block(), False
        has_first = has_first or cells[0] == "1"
        if comments:
            block.comments += comments
            comments = []
        block.rows.append((number, cells))
    if block.rows:
        block.comments += comments
        yield block
    elif comments:
        reading.remark({"comments": "\n".join(comments)})


def has_width(block: Block, least: int, most: int, reading: Reading, what: str) -> bool:
    """Whether all rows have so many columns; each that has not is a fault."""
    fits = True
    for line, cells in block.rows:
        while len(cells) > least and not cells[-1]:
            cells.pop()
        if not least <= len(cells) <= most:
            fits = False
            size = f"{len(cells)} column" + "s" * (len(cells) > 1)
            wanted = least if len(cells) < least else most
            remedy = "Part the columns by tabs, and write _ in an empty one."
            reading.fault(f"the row has {size}, and {what} needs {wanted}", line, remedy)
    return fits


@lru_cache(maxsize=1)  # each of the four formats asks
def dialect(probe: Probe) -> str:
    """The name of the CoNLL format that most of the first rows are in, if any."""
    head = probe.head
    if (named := GLOBAL_COLUMNS.match(head)) and {"ID", "FORM"} <= set(named[1].split()):
        return "conllu"
    lines = [line for line in head.split("\n", 400)[:400] if line.strip()[:1] not in "#<"]
    rows = [_cells(line.rstrip()) for line in lines[:60]]
    if not rows or (rows[0][0] not in ("1", "0.1") and not rows[0][0].startswith("1-")):
        return ""
    wide = [row for row in rows if len(row) >= 8 and _ID.fullmatch(row[0])]

    def mostly_heads(column: int, width: int) -> bool:
        fitting = sum(len(row) >= width and bool(_HEAD.fullmatch(row[column])) for row in wide)
        return fitting * 2 > len(rows)

    if not wide or not any("_" in row or "0" in row for row in wide):
        return ""
    if all(row[1].replace(".", "").isdigit() for row in wide) and not _UD_COMMENT.search(head):
        return ""  # a table of figures
    has_heads = sum(row[6].isdigit() for row in wide) * 2 > len(rows)
    if not has_heads and mostly_heads(8, 11):
        is_2009 = mostly_heads(9, 12) and all(row[12] in ("Y", "_") for row in wide if row[12:])
        if is_2009 or not mostly_heads(6, 11) or any(row[8] != "_" for row in wide if row[8:]):
            return "conll-2009" if is_2009 else "conll-2008"
    if not mostly_heads(6, 8):
        return ""
    return "conllu" if _is_universal(probe, wide) else "conll-x"


def _is_universal(probe: Probe, rows: list[list[str]]) -> bool:
    """CoNLL-U and CoNLL-X have the same ten columns but for the last two."""
    extension = probe.source.extension
    if extension == ".conllu":
        return True
    if any(not row[0].isdigit() or ":" in "".join(row[8:9]) for row in rows):
        return True
    return (
        extension != ".conllx"
        and all(len(row) == 10 and not row[8].isdigit() for row in rows[:-1] or rows)
        and (
            bool(_UD_COMMENT.search(probe.head))
            or any("=" in row[-1] for row in rows)
            or all(row[3] in UNIVERSAL_TAGS for row in rows)
        )
    )


def _cells(line: str) -> list[str]:
    if "\t" in line:
        return line.strip(" ").split("\t")
    return [cell for cell in line.split(" ") if cell]
