"""How a pipe file counts its offsets. It does not say, and the text may have been saved anew."""

import re
from collections.abc import Iterator

from graf2rdf.formats.alignment.symbols import is_spaced_letter
from graf2rdf.formats.offsets import Counting, astral_places
from graf2rdf.model.spans import Span

_START_LINE = ".START \n\n"
_SAMPLE = 2000


def choose(spans: list[Span], text: str) -> tuple[Counting, str, float]:
    """The counting that puts most offsets at ends of words, how it differs, and that share."""
    sample = spans[:: len(spans) // _SAMPLE + 1]
    candidates = _countings(text)
    counting, how = next(candidates)
    best = counting, how, _fit(sample, counting, text)
    for counting, how in candidates if best[2] < 1 else ():
        if (fit := _fit(sample, counting, text)) > best[2]:
            best = counting, how, fit
    return best


def _countings(text: str) -> Iterator[tuple[Counting, str]]:
    """The plainest first."""
    line_ends: list[tuple[list[int], list[int], str]] = [([], [], "")]
    if returns := [found.start() for found in re.finditer("\r\n", text)]:
        line_ends.append(([], returns, "CRLF as one character"))
    elif feeds := [found.start() for found in re.finditer("\n", text)]:
        line_ends.append((feeds, [], "each line end as two characters"))
    leads = [(0, ""), (1, "a byte-order mark")]
    if not text.startswith(".START"):
        leads.append((len(_START_LINE), "a .START line that the text lacks"))
    units: list[tuple[list[int], str]] = [([], "")]
    if astral := astral_places(text):
        units.append((astral, "UTF-16 units"))
    for wide, unit in units:
        for doubled, skipped, line_end in line_ends:
            for lead, start in leads:
                how = " and ".join(filter(None, (start, line_end, unit)))
                yield Counting(doubled + wide, skipped, lead), how


def _fit(spans: list[Span], counting: Counting, text: str) -> float:
    """Spans past the text are faults of their own rows, and no evidence."""
    fitting = judged = 0
    for span in spans:
        start, end = map(counting.to_points, span)
        if start is None or end is None:
            judged += 2
        elif start < end <= len(text):
            judged += 2
            fitting += not text[start].isspace() and not _is_inside_word(text, start)
            fitting += not text[end - 1].isspace() and not _is_inside_word(text, end)
    return fitting / judged if judged else 0.0


def _is_inside_word(text: str, place: int) -> bool:
    return 0 < place < len(text) and all(map(is_spaced_letter, text[place - 1 : place + 1]))
