"""A document as sentences of tagged words, with the other nodes as runs of words."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from graf2rdf.formats.flat.selection import Selection
from graf2rdf.model import DocumentGraph, Node
from graf2rdf.model.scheme import GRAF, TOKEN
from graf2rdf.model.sentences import SENTENCE, sentences_by_layer
from graf2rdf.model.spans import Span
from graf2rdf.model.tags import tag_of, word_feature
from graf2rdf.model.values import text_of
from graf2rdf.problems import DataError, near

_SPACE = re.compile(r"[\s\x00-\x1f]+")
_WORD = re.compile(r"[^\s\x00-\x1f]+")


@dataclass(frozen=True, slots=True)
class Word:
    """Neither `text` nor `tag` holds white space. The tag may be empty."""

    text: str
    tag: str
    span: Span


@dataclass(frozen=True, slots=True)
class Run:
    """The words from `start` up to `end`, in one sentence, under a node of the `layers`."""

    start: int
    end: int
    label: str
    layers: list[str]


def joined(text: str) -> str:
    return _SPACE.sub("_", text.strip())


class Words:
    """`sentences` are ranges of `words`."""

    def __init__(self, selection: Selection) -> None:
        self.selection = selection
        self.sentence_layer = ""
        self._used: set[Node] = set()
        self.words = self._words()
        self._starts = [word.span[0] for word in self.words]
        self._ends = [word.span[1] for word in self.words]
        cuts = {bisect_left(self._starts, border) for border in self._borders()}
        self._cuts = sorted(cuts | {0, len(self.words)})
        self.sentences = [range(start, end) for start, end in pairwise(self._cuts)]

    def _token_layer(self) -> str:
        """Of the layers shown if they have tokens, the one with the most tags."""
        selection = self.selection
        graph, settings = selection.graph, selection.context.options.settings
        if wanted := settings.get("tokens"):
            if wanted not in graph.tokenizations:
                known = list(graph.tokenizations)
                remedy = near(wanted, known) if known else "It has no tokens at all."
                raise DataError(
                    f"has no tokens in a layer {wanted}", selection.document.name, 0, remedy
                )
            return wanted
        layers = [name for name in selection.layers if name in graph.tokenizations]
        return max(
            layers or graph.tokenizations,
            key=lambda name: sum(bool(self._tag(graph, t)) for t in graph.tokens(name)),
            default="",
        )

    def _tag(self, graph: DocumentGraph, token: Node) -> str:
        wanted = self.selection.context.options.settings.get("tag")
        return word_feature(graph, token, [wanted]) if wanted else tag_of(graph, token)

    def _words(self) -> list[Word]:
        selection, layer = self.selection, self._token_layer()
        if not layer:
            found = [Word(m[0], "", m.span()) for m in _WORD.finditer(selection.text)]
            selection.changed["words split at white space, for want of tokens"] = len(found)
            return found
        words: list[Word] = []
        covered = 0
        for token in selection.graph.tokens(layer):
            self._used.add(token)
            start, end = selection.span(token) or (0, 0)
            text = selection.text[start:end]
            # The words of a multiword token may share its span, so only their forms differ.
            above = (selection.graph.classes[node] for node in selection.graph.parents(token))
            is_part = any(GRAF + "MultiwordToken" in classes for classes in above)
            if not _WORD.search(text):
                selection.left_out["tokens without text"] += 1
            elif start < covered and not (is_part and (start, end) == words[-1].span):
                selection.left_out["tokens that overlap another"] += 1
            else:
                text = (is_part and text_of(token.get("wordform"))) or text
                tag = self._tag(selection.graph, token)
                words.append(Word(joined(text), joined(tag), (start, end)))
                selection.changed["words with _ for white space"] += words[-1].text != text.strip()
                selection.changed["words without a tag"] += not tag
                selection.left_out["features"] += max(len(token.features) - bool(tag), 0)
                self._leave_out_text(covered, start)
                covered = end
        self._leave_out_text(covered, len(selection.text))
        return words

    def _leave_out_text(self, start: int, end: int) -> None:
        between = _WORD.findall(self.selection.text, start, end)
        self.selection.left_out["words in no token"] += len(between)

    def _borders(self) -> list[int]:
        """Those of one layer's sentences; else of its trees; else the ends of lines."""
        selection, graph = self.selection, self.selection.graph
        found = sentences_by_layer(graph)
        if not found:
            return [end.end() for end in re.finditer("[\r\n]+", selection.text)]
        # A layer of other things may mark a few sentences too.
        layer = max(found, key=lambda name: (name in selection.layers, len(found[name])))
        if SENTENCE in graph.classes[found[layer][0]]:
            self.sentence_layer = layer
            self._used.update(found[layer])
            selection.leave_out_features(found[layer])
        return [border for node in found[layer] for border in selection.span(node) or ()]

    def others(self) -> list[Node]:
        """The nodes to show that are neither the words nor the sentences."""
        return [node for node in self.selection.spans if node not in self._used]

    def runs(self) -> list[Run]:
        """The words that each of `others` touches, by start, the outer first."""
        return sorted(self._runs(), key=lambda run: (run.start, -run.end))

    def _runs(self) -> Iterator[Run]:
        selection = self.selection
        for node in self.others():
            start, end = selection.spans[node]
            first, last = bisect_right(self._ends, start), bisect_left(self._starts, end)
            if TOKEN in selection.graph.classes[node]:
                selection.left_out["tokens of other layers"] += 1
            elif SENTENCE in selection.graph.classes[node]:
                selection.left_out["sentences of other layers"] += 1
            elif not joined(node.label):
                selection.left_out["nodes without a label"] += 1
            elif start == end or first >= last:
                selection.left_out["nodes over no word"] += 1
            else:
                is_widened = self._starts[first] < start or self._ends[last - 1] > end
                cuts = self._cuts[bisect_right(self._cuts, first) : bisect_left(self._cuts, last)]
                selection.changed["spans widened to whole words"] += is_widened
                selection.changed["spans cut at the ends of sentences"] += bool(cuts)
                selection.left_out["further annotations of a node"] += len(node.annotations) - 1
                selection.leave_out_features([node])
                for piece in pairwise([first, *cuts, last]):
                    yield Run(*piece, joined(node.label), selection.layers_of(node))
