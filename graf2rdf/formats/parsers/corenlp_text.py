"""The text under CoreNLP's tokens, which have offsets into a text that the file seldom holds."""

from dataclasses import dataclass

from graf2rdf.formats.offsets import Counting
from graf2rdf.formats.parsers.reading import Reading
from graf2rdf.formats.parsers.trees import surface
from graf2rdf.model.spans import Span

_MAX_GAPS = 1 << 24
"""How many characters may lie between the tokens in all. A wild offset must not fill memory."""
_ONE_CHARACTER = {"--": "—", "...": "…"}


@dataclass(frozen=True, slots=True)
class Stated:
    """A token as the file gives it. Its offsets count UTF-16 units."""

    word: str
    offsets: Span | None
    line: int


def place(sentences: list[list[Stated]], texts: list[str], reading: Reading) -> list[Span]:
    """The span of each token: in the first of `texts` that the offsets fit, or in a rebuilt one."""
    tokens = [token for sentence in sentences for token in sentence]
    if offsets := _usable_offsets(tokens, reading):
        for text in texts:
            spans = _in_points(text, offsets)
            if spans and all(
                _agrees(t, text[s:e]) for t, (s, e) in zip(tokens, spans, strict=True)
            ):
                reading.document.text = text
                return spans
        text = _rebuilt(sentences)
        if spans := _in_points(text, offsets):
            reading.document.text = text
            return spans
    spans = []
    for sentence in sentences:
        spans += [reading.text.word(surface(token.word)) for token in sentence]
        reading.text.end_sentence()
    return spans


def _usable_offsets(tokens: list[Stated], reading: Reading) -> list[Span]:
    if not any(token.offsets for token in tokens):
        return []
    offsets, last, limit = [], 0, _MAX_GAPS
    for token in tokens:
        limit += len(token.word) + 1
        if not token.offsets or not last <= token.offsets[0] <= token.offsets[1] <= limit:
            cause = "a token's offsets are absent or out of order, so all words are set out anew"
            reading.oddity(cause, token.line)
            return []
        offsets.append(token.offsets)
        last = token.offsets[0]
    return offsets


def _in_points(text: str, offsets: list[Span]) -> list[Span]:
    """Nothing if an offset is past the end or inside a character."""
    counting, spans = Counting.utf16(text), []
    for begin, stop in offsets:
        start, end = counting.to_points(begin), counting.to_points(stop)
        if start is None or end is None or end > len(text):
            return []
        spans.append((start, end))
    return spans


def _agrees(token: Stated, found: str) -> bool:
    """The tokenizer rewrites marks, and respells `colour` and `centre`; first letters stay."""
    if not token.word.isalnum():
        return True
    return token.word[0].lower() == found[:1].lower() and (found[-1:].isalnum() or len(found) > 1)


def _rebuilt(sentences: list[list[Stated]]) -> str:
    """Each word at its offsets, cut or padded to them, and white space in between."""
    pieces, size = [], 0
    for sentence in sentences:
        for index, token in enumerate(sentence):
            begin, end = token.offsets or (size, size)
            if begin > size:
                pieces.append((" " if index or not size else "\n").ljust(begin - size))
                size = begin
            if end > size:  # tokens may overlap: the stop of "U.S." also ends the sentence
                units = _fitted(token.word, end - begin).encode("utf-16-le") + b" \0" * (
                    end - begin
                )
                wanted = units[2 * (size - begin) : 2 * (end - begin)]
                pieces.append(wanted.decode("utf-16-le", "replace"))
                size = end
    return "".join(pieces)


def _fitted(word: str, width: int) -> str:
    if len(word) == width:
        return word
    return _ONE_CHARACTER[word] if width == 1 and word in _ONE_CHARACTER else surface(word)
