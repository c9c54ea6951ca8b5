"""CoNLL columns of chunks and entities, in IO, IOB1, IOB2, BIOES or BILOU."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import takewhile

from graf2rdf.formats.base import Context, Format, Part, Probe, Reader, Scan, Stage
from graf2rdf.formats.decoding import lines
from graf2rdf.formats.subtypes import RebuiltText, add_chunk, add_sentence, add_token
from graf2rdf.model import Document, Layer, Node
from graf2rdf.problems import DataError

_EXTENSIONS = (".bio", ".iob", ".iob2", ".bie", ".conll")
_TAG = re.compile(r"O|_|([BIESLUM])(?:[-_](.+))?")
_TYPE = re.compile(r"[A-Za-z][\w\-/]+")
_DOCUMENT = "-DOCSTART-"
_ID = re.compile(r"#\s*newdoc\s+id\s*=\s*(.*\S)")
_NAMES = re.compile(r"#\s*(?:global\.)?columns\s*[=:]\s*(.+)")
_WORD_COLUMNS = ("form", "word", "token", "text", "wordform")
_PHRASES = frozenset("NP VP PP ADJP ADVP SBAR PRT CONJP INTJ LST UCP".split())
_MOSTLY = 0.9

_Lines = list[tuple[int, str]]


@dataclass(frozen=True, slots=True)
class _Table:
    """What the columns hold. `layers` has the layer of each column of tags.

    The tags of the `bare` columns are types without a prefix, as in `PERSON`.
    """

    width: int
    has_tabs: bool
    word: int
    layers: dict[int, str]
    features: dict[int, str]
    chunks: frozenset[int]
    bare: frozenset[int]
    header: str


@dataclass(slots=True)
class _Sentence:
    rows: list[tuple[int, list[str]]] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)


def _cells(line: str, has_tabs: bool) -> list[str]:
    cells = line.rstrip(" \t").split("\t") if has_tabs else re.findall("[^ \t]+", line)
    return [cell.strip(" ") for cell in cells]


def _table(all_lines: list[str]) -> _Table | None:
    """None unless most lines have the same columns, and one of these holds tags."""
    body = [x for x in all_lines if x.strip() and not x.startswith(("#", _DOCUMENT))]
    has_tabs = 2 * sum("\t" in line.strip() for line in body) > len(body)
    rows = [_cells(line, has_tabs) for line in body]
    if not rows:
        return None
    width, count = Counter(map(len, rows)).most_common(1)[0]
    if width < 2 or count < min(_MOSTLY * len(rows), len(rows) - 1):
        return None
    rows = [row for row in rows if len(row) == width]
    header = next(filter(None, map(_NAMES.match, all_lines[:20])), None)
    names, header_line = (header[1].split(), header[0]) if header else ([], "")
    if rows[1:] and not any(map(_TAG.fullmatch, rows[0])) and _has_word_column(rows[0]):
        names, header_line = rows.pop(0), body[0]
    names = [name.lower() for name in names] if len(names) == width else []
    columns = list(zip(*rows, strict=True))
    word = next((place for place, name in enumerate(names) if name in _WORD_COLUMNS), None)
    if word is None:
        word = _word_column(columns)
    others = [place for place in range(width) if place > word or (width == 2 and place < word)]
    bare = frozenset(place for place in others if _holds_types(columns[place]))
    tagged = [place for place in others if place in bare or _holds_tags(columns[place])]
    if not tagged:
        return None
    chunks = frozenset(place for place in tagged if _holds_chunks(columns[place]))
    layers: dict[int, str] = {}
    for place in tagged:
        name = "chunk" if place in chunks else "entity"
        number = sum(other.startswith(name) for other in layers.values()) + 1
        layers[place] = f"{name}{number}" if number > 1 else name
    rest = [place for place in range(width) if place != word and place not in layers]
    features = {place: names[place] if names else f"column{place + 1}" for place in rest}
    if not names and word + 1 in features:
        usual = ["lemma", "pos"] if _holds_lemmas(columns[word + 1], columns[word]) else ["pos"]
        features |= {place: name for place, name in enumerate(usual, word + 1) if place in rest}
    return _Table(width, has_tabs, word, layers, features, chunks, bare, header_line)


def _word_column(columns: list[tuple[str, ...]]) -> int:
    """The first after any that count sentences and words. Of two, the tags may come first."""
    if len(columns) == 2:
        return int(_holds_tags(columns[0]) and not _holds_tags(columns[1]))
    return sum(takewhile(bool, (all(map(str.isdecimal, column)) for column in columns[:-2])))


def _has_word_column(cells: list[str]) -> bool:
    return any(cell.lower() in _WORD_COLUMNS for cell in cells)


def _holds_tags(column: tuple[str, ...]) -> bool:
    tags = [cell for cell in column if _TAG.fullmatch(cell)]
    is_enough = len(tags) >= min(_MOSTLY * len(column), len(column) - 1)
    return is_enough and any(tag == "O" or tag[1:] for tag in tags)


def _holds_types(column: tuple[str, ...]) -> bool:
    types = {cell for cell in column if cell != "O"}
    are_bare = all(_TYPE.fullmatch(cell) and not _TAG.fullmatch(cell) for cell in types)
    return bool(types) and are_bare and 2 * column.count("O") > len(column)


def _holds_lemmas(column: tuple[str, ...], words: tuple[str, ...]) -> bool:
    pairs = zip(column, words, strict=True)
    return 2 * sum(cell[:2].lower() == word[:2].lower() for cell, word in pairs) > len(words)


def _holds_chunks(column: tuple[str, ...]) -> bool:
    kinds = [found[2] for found in map(_TAG.fullmatch, column) if found and found[2]]
    return 2 * sum(kind in _PHRASES for kind in kinds) > len(kinds)


def _recognize(probe: Probe) -> bool:
    head = probe.head.split("\n")
    if probe.root or not (table := _table(head[:-1] if len(head) > 100 else head)):
        return False
    if probe.source.extension in _EXTENSIONS:
        return True
    rows = [_cells(line, table.has_tabs) for line in head]
    tags = [row[c] for row in rows if len(row) == table.width for c in table.layers]
    return tags.count("O") >= 20 or (len(tags) >= 3 and any(re.match("[BISU]-.", t) for t in tags))


def _find(probes: list[Probe], scan: Scan) -> Iterator[Part]:
    """Under --split, `detail` has the table and the lines of one document."""
    for source in (probe.source for probe in probes):
        if not scan.context.options.split:
            yield Part("bio", source.stem, source)
            continue
        try:
            table, numbered = _load(Part("bio", source.stem, source), scan.context)
        except DataError as error:
            scan.context.problems.append(error.problem)
            continue
        documents: list[_Lines] = [[]]
        has_words = False
        for number, line in numbered:
            if has_words and re.match(rf"{_DOCUMENT}|#\s*newdoc\b", line):
                documents.append([])
                has_words = False
            documents[-1].append((number, line))
            has_words = has_words or bool(line.strip() and not line.startswith(("#", _DOCUMENT)))
        if not has_words and documents[1:]:
            documents[-2:] = [documents[-2] + documents[-1]]
        for place, found in enumerate(documents, 1):
            id = next(filter(None, (_ID.match(line) for _, line in found)), None)
            name = id[1] if id else f"{source.stem}-{place}" if documents[1:] else source.stem
            yield Part("bio", name, source, detail=(table, found), self_named=bool(id))


def _load(part: Part, context: Context) -> tuple[_Table, _Lines]:
    all_lines = lines(context.read_text(part.source))
    if not (table := _table(all_lines)):
        remedy = "Each line needs a word and its tags, such as O or B-PER, in the same columns."
        raise DataError("has no column of BIO tags", str(part.source), remedy=remedy)
    return table, list(enumerate(all_lines, 1))


def _read(part: Part, context: Context) -> Document:
    file, document, text = str(part.source), Document(part.name), RebuiltText()
    table, numbered = part.detail or _load(part, context)
    words = document.add_layer("biotok", file)
    layers = {column: document.add_layer(name, file) for column, name in table.layers.items()}
    for sentence in _sentences(numbered, table, file, context):
        comment = {"comment": "\n".join(sentence.comments)} if sentence.comments else {}
        if not sentence.rows:
            words.annotate("comment", comment)
            continue
        tokens = []
        for line, cells in sentence.rows:
            features = {
                name: cells[c] for c, name in table.features.items() if cells[c] not in ("", "_")
            }
            features["wordform"] = word = cells[table.word]
            tokens.append(add_token(words, text.word(word), features, line))
        text.end_sentence()
        add_sentence(words, tokens, comment, tokens[0].line)
        for column, layer in layers.items():
            tags = [cells[column] for _, cells in sentence.rows]
            if column in table.bare:
                tags = [tag if tag in ("O", "") else f"I-{tag}" for tag in tags]
            for kind, members in _groups(tags, tokens, layer, context):
                line = members[0].line
                if column in table.chunks:
                    add_chunk(layer, members, {"cat": kind}, line)
                else:
                    label, features = kind or "entity", {"type": kind} if kind else {}
                    space = "named_entity"
                    layer.add_node(label, features, space=space, children=members, line=line)
    document.text = str(text)
    return document


def _sentences(numbered: _Lines, table: _Table, file: str, context: Context) -> Iterator[_Sentence]:
    sentence = _Sentence()
    for number, line in numbered:
        cells = _cells(line, table.has_tabs)
        if not line.strip(" \t") or line.startswith(_DOCUMENT):
            if sentence.rows:
                yield sentence
                sentence = _Sentence()
            sentence.comments += [_DOCUMENT] if line.strip() else []
            continue
        if len(cells) != table.width and len(other := _cells(line, False)) == table.width:
            cells = other
        is_row = len(cells) == table.width and all(_TAG.fullmatch(cells[c]) for c in table.layers)
        if line == table.header or (line.startswith("#") and not is_row):
            sentence.comments.append(line)
            continue
        if (surplus := len(cells) - table.width) > 0 and not table.has_tabs:
            word = slice(table.word, table.word + surplus + 1)
            cells[word] = [" ".join(cells[word])]
        elif surplus:
            tell = context.error if surplus > 0 else context.warn
            cause = f"has {len(cells)} columns, where the other lines have {table.width}"
            tell(
                cause + ("; the last are left out" if surplus > 0 else ""), file, number, "Mend it."
            )
            cells += [""] * -surplus
        sentence.rows.append((number, cells))
    if sentence.rows or sentence.comments:
        yield sentence


def _groups(
    tags: list[str], tokens: list[Node], layer: Layer, context: Context
) -> list[tuple[str, list[Node]]]:
    """One reading fits all the schemes: a tag goes on with what is open, or else starts anew."""
    groups: list[tuple[str, list[Node]]] = []
    is_open = False
    for tag, token in zip(tags, tokens, strict=True):
        found = _TAG.fullmatch(tag)
        if tag and not found:
            remedy = "A tag is O, or B-, I-, E- or S- and a type."
            context.error(f"the tag {tag!r} is left out", layer.source, token.line, remedy)
        if not found or not found[1]:
            is_open = False
            continue
        prefix, kind = found[1], found[2] or ""
        if is_open and prefix in "IMEL" and kind in (groups[-1][0], ""):
            groups[-1][1].append(token)
        else:
            groups.append((kind, [token]))
        is_open = prefix in "BIM"
    return groups


FORMATS = [
    Format(
        "bio",
        "CoNLL chunks and entities (IO, IOB1, IOB2, BIOES)",
        _EXTENSIONS,
        Reader(_recognize, _read, Stage.REBUILT_TEXT, _find),
    )
]
