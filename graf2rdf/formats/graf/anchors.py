"""From anchors as written to code point offsets into the right text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from heapq import nlargest

from graf2rdf.formats.base import Context
from graf2rdf.formats.graf.parse import Parsed
from graf2rdf.formats.offsets import Counting, astral_places
from graf2rdf.model import Layer, Region

_DECIMAL = re.compile(r"\d[.,]\d")
_WORD_FEATURES = ("string", "wordform", "form", "word")
_SAMPLE = 2000
_TAIL = 40

_Evidence = list[tuple[int, int, str]]
"""Start, end and, where a token states it, the text that should be there."""


@dataclass(frozen=True, slots=True)
class Text:
    """A candidate for the primary text. `has_mark` says that its file has a byte-order mark."""

    content: str
    file: str
    has_mark: bool


def read_anchors(parsed: Parsed, context: Context) -> None:
    """Give offsets, still in the file's unit, to regions whose anchors are two whole numbers."""
    verbatim = parsed.notes.verbatim
    if verbatim is True:
        return
    kept = set(verbatim or ())
    pairs, others = [], []
    for region in parsed.regions:
        parts = region.anchors.split()
        digits = "".join(parts)
        if region.id in kept:
            continue
        if len(parts) == 2 and digits.isdecimal() and len(digits) < 19:
            pairs.append((region, parts))
        elif region.id not in parsed.notes.unplaced:
            others.append(region)
    if not kept and any(_DECIMAL.search(region.anchors) for region in others):
        return  # seconds, of which some happen to be whole
    for region, (start, end) in pairs:
        region.start, region.end, region.anchors = int(start), int(end), ""
    for region in others if pairs else ():
        cause = f"the anchors {region.anchors!r} of {region.id} are no offsets, and give no span"
        context.warn(cause, parsed.layer.source, region.line)


def choose_text(texts: list[Text], layers: list[Layer], context: Context) -> Text:
    """Headers can name another document's text. Of several, take the one the regions fit."""
    if len({text.content for text in texts}) == 1:
        return texts[0]
    evidence = _evidence(layers)
    best = min(texts, key=lambda t: _misfits(evidence, t.content, Counting.utf16(t.content)))
    if best is not texts[0]:
        cause = f"fits the regions better than {texts[0].file}, which is named, and is taken"
        context.warn(cause, best.file)
    return best


def to_code_points(text: Text, layers: list[Layer], unit: str, context: Context) -> None:
    """Convert the offsets of the layers from `unit`, or from the one that the data shows."""
    content = text.content
    if unit != "auto":
        counting = Counting.utf16(content) if unit == "utf-16" else Counting()
    else:
        counting = _detect(text, layers, context)
    if counting.is_plain:
        return
    for layer in layers:
        for region in layer.regions.values():
            if region.start is not None and region.end is not None:
                start, end = counting.to_points(region.start), counting.to_points(region.end)
                if start is None or end is None:
                    region.anchors, start, end = f"{region.start} {region.end}", None, None
                    context.warn(
                        f"the region {region.id} splits a character, and gives no span",
                        layer.source,
                        region.line,
                        "If offsets count code points, use --offsets code-points.",
                    )
                region.start, region.end = start, end


def check_regions(text: str | None, layer: Layer, context: Context) -> None:
    for region in layer.regions.values():
        if region.start is None or region.end is None:
            continue
        if region.start > region.end:
            cause = f"the region {region.id} ends at {region.end}, before its start {region.start}"
            context.warn(cause, layer.source, region.line)
        elif text is not None and region.end > len(text):
            cause = (
                f"the region {region.id} ends at {region.end}, past the text's end at {len(text)}"
            )
            context.warn(cause, layer.source, region.line)


def check_fit(text: Text, layers: list[Layer], context: Context) -> None:
    """Warn of a text that was edited after it was annotated.

    Shifts add up, so it shows best in the last regions of the finest layer: a shifted
    word takes in a space and cuts into its neighbour, which no segmentation does by design.
    """
    finest = max(layers, key=lambda layer: len(layer.regions))
    last = nlargest(_TAIL, finest.regions.values(), key=lambda region: region.end or 0)
    content = text.content
    shifted = [
        region
        for region in last
        if region.start
        and region.end
        and " " in (words := content[region.start : region.end])
        and not words.isspace()
        and any(_within_word(content[p - 1 : p + 1]) for p in (region.start, region.end))
    ]
    if len(shifted) >= max(3, len(last) / 8):
        first = shifted[-1]
        cause = f"does not fit its regions: {first.id} is {content[first.start : first.end][:40]!r}"
        context.warn(cause, text.file, remedy="Use the text exactly as it was annotated.")


def _detect(text: Text, layers: list[Layer], context: Context) -> Counting:
    content = text.content
    astral = astral_places(content)
    usual = Counting(astral)
    last = max((r.end or 0 for layer in layers for r in layer.regions.values()), default=0)
    others = list(_other_countings(text, astral, last > usual.from_points(len(content))))
    if not others:
        return usual
    evidence = _evidence(layers)
    misfits = _misfits(evidence, content, usual)
    least, _, how, best = min(
        (_misfits(evidence, content, counting), place, how, counting)
        for place, (how, counting) in enumerate(others)
    )
    if least * 2 < misfits and (misfits - least > 1 or how == "code points"):
        if how == "code points":
            context.note("the offsets into this text count code points", text.file)
        else:
            cause = f"the offsets fit this text only if they count {how}, and are read so"
            context.warn(cause, text.file, remedy="To take them as they are, use --offsets.")
        return best
    if astral and astral[0] < last and _misfits(evidence, content, Counting()) == misfits:
        context.warn(
            "nothing shows whether offsets count UTF-16 units or code points; UTF-16 is taken",
            text.file,
            remedy="Say which with --offsets.",
        )
    return usual


def _other_countings(
    text: Text, astral: list[int], overlong: bool
) -> Iterator[tuple[str, Counting]]:
    """The ways in which the file may have been counted, or changed since it was."""
    content = text.content
    if astral:
        yield "code points", Counting()
    for doubled in [astral, []] if astral else [astral]:
        if "\r\n" in content:
            returns = (found.start() for found in re.finditer("\r\n", content))
            yield "each CRLF as one character", Counting(doubled, returns)
        elif overlong and "\n" in content:
            feeds = [found.start() for found in re.finditer("\n", content)]
            yield "each line end as two characters", Counting(doubled + feeds)
        if text.has_mark:
            yield "the byte-order mark", Counting(doubled, lead=1)


def _evidence(layers: list[Layer]) -> _Evidence:
    regions = [region for layer in layers for region in layer.regions.values()]
    words: dict[object, str] = {}
    for layer in layers:
        for node in layer.nodes.values():
            if len(node.links) == 1 and isinstance(node.links[0], Region):
                for name, value in node.features:
                    if name in _WORD_FEATURES and isinstance(value, str):
                        words[node.links[0]] = value
    return [
        (region.start, region.end, words.get(region, ""))
        for region in regions[:: len(regions) // _SAMPLE + 1]
        if region.start is not None and region.end is not None and region.start < region.end
    ]


def _misfits(evidence: _Evidence, text: str, counting: Counting) -> int:
    """How badly regions sit: across a character, past the end, on a space or within a word."""
    total = 0
    for first, last, word in evidence:
        start, end = counting.to_points(first), counting.to_points(last)
        if start is None or end is None or end > len(text) or start >= end:
            total += 2
        elif word:
            total += 2 * (text[start:end] != word)
        else:
            total += text[start].isspace() + text[end - 1].isspace()
            total += sum(_within_word(text[place - 1 : place + 1]) for place in (start, end))
    return total


def _within_word(pair: str) -> bool:
    # Past U+2E80 are the scripts that put no space between words.
    return len(pair) == 2 and pair.isalnum() and max(pair) < "\u2e80"
