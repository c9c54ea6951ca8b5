"""The bracket notation, and the escapes of its words."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from graf2rdf.formats.decoding import lines
from graf2rdf.problems import DataError

EMPTY = "-NONE-"
WRAPPERS = ("ROOT", "TOP")
"""The labels that parsers and later treebanks give to the outer bracket."""
COMMENT = re.compile(r"\*x\*|#|%%|;;|//|={5}|</?\w+[^()]*>\s*$|[^\s(]+\(\S+-\d+'*, \S+\)\s*$")
"""A line between trees. The last form is the Stanford Parser's `nsubj(bark-2, Dogs-1)`."""
BRACKETS = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}

# Only ASCII white space parts words: a leaf may hold a no-break space, or be an ideographic one.
_PIECE = re.compile(r"\(([^\s()]+)[ \t]+([^\s()]+|[()])[ \t]*\)|([()])|([^\s()]+)", re.ASCII)
_ESCAPE = re.compile(r"-[LR][RSC]B-|\\([/*])")
_EMPTY_WORD = re.compile(r"\*(?:[^*]+\*)?(?:-[0-9]+)?|0")
_WRITTEN_OUT = (EMPTY, "CODE", "NUM", "CD", "SYM")
"""The tags under which a 0 or a star is just that."""
_OUTER = re.compile(rf"\(\s*(?:[()]|$|(?:{'|'.join(WRAPPERS)})\b)")


@dataclass(slots=True, eq=False)
class Tree:
    """A bracket. A leaf has a `word`, and its tag as `label`; the outer bracket may have no label.

    `comments` are the lines that stood before a tree. A leaf that `is_about_tree` names
    the tree or its source.
    """

    label: str = ""
    word: str = ""
    line: int = 0
    children: list[Tree] = field(default_factory=list, repr=False)
    comments: tuple[str, ...] = ()
    is_about_tree: bool = False

    def walk(self) -> Iterator[tuple[Tree, Tree | None]]:
        """Each bracket with its parent, in the order in which they open."""
        pending: list[tuple[Tree, Tree | None]] = [(self, None)]
        while pending:
            tree, _ = found = pending.pop()
            yield found
            pending += ((child, tree) for child in reversed(tree.children))

    def words(self) -> list[Tree]:
        """The leaves that stand for text: no traces and no markup."""
        leaves = (tree for tree, _ in self.walk() if tree.word)
        return [leaf for leaf in leaves if leaf.label != EMPTY and not leaf.is_markup]

    @property
    def is_markup(self) -> bool:
        """Whether this leaf is a mark of the transcribers, such as a turn or a sentence unit."""
        is_unit = self.label == "SU" and not self.word.strip("/-.?")
        return bool(self.word) and (
            is_unit or self.is_about_tree or self.label in ("CODE", "-DFL-")
        )


def unescape(word: str) -> str:
    r"""A leaf as it stood in the text.

    >>> unescape("-LRB-"), unescape(r"1\/2")
    ('(', '1/2')
    """
    return _ESCAPE.sub(lambda found: found[1] or BRACKETS[found[0]], word)


def escape(word: str) -> str:
    """Text as one leaf or label."""
    word = word.replace("(", "-LRB-").replace(")", "-RRB-")
    return re.sub(r"\s+", "_", word, flags=re.ASCII)


def parse(text: str, file: str = "", line: int = 1) -> list[Tree]:
    """The trees of a text that starts at `line`. Raises DataError where brackets do not balance.

    >>> [leaf.word for leaf in parse("(S (NP (-NONE- *)) (VP (VB Go)) (. !))")[0].words()]
    ['Go', '!']
    """
    return _parse(list(enumerate(lines(text), line)), file)


def parse_file(text: str, file: str) -> tuple[list[Tree], list[DataError]]:
    """The trees of a file, and the faults of those that cannot be read.

    Each of these leaves an empty tree, since stand-off annotation counts trees.
    """
    trees: list[Tree] = []
    faults = []
    for chunk in _chunks(list(enumerate(lines(text), 1))):
        try:
            trees += _parse(chunk, file)
        except DataError as error:
            faults.append(error)
            trees.append(Tree(line=error.problem.line))
    return trees, faults


def _chunks(numbered: list[tuple[int, str]]) -> Iterator[list[tuple[int, str]]]:
    """The lines, cut where the layout shows that a tree starts, so that a fault stays in one."""
    opening = [
        (place, line) for place, (_, line) in enumerate(numbered) if line.lstrip().startswith("(")
    ]
    if not opening:
        yield numbered
        return
    first = opening[0][1]
    margin = first.index("(")
    has_outer = _OUTER.match(first, margin)
    starts = [
        place
        for place, line in opening
        if line.index("(") <= margin and (not has_outer or _OUTER.match(line.lstrip()))
    ]
    if not has_outer and sum(line.count("(") - line.count(")") for _, line in numbered) == 0:
        starts = [] if _balances(numbered) else starts  # its inner brackets may be at the margin
    begin = 0
    for start in starts[1:]:
        while "(" not in (before := numbered[start - 1][1]) and ")" not in before:
            start -= 1  # comments belong to the next tree
        yield numbered[begin:start]
        begin = start
    yield numbered[begin:]


def _balances(numbered: list[tuple[int, str]]) -> bool:
    try:
        _parse(numbered, "")
    except DataError:
        return False
    return True


def _parse(numbered: list[tuple[int, str]], file: str) -> list[Tree]:
    trees: list[Tree] = []
    path: list[Tree] = []
    comments: list[str] = []
    for number, line in numbered:
        if not path and (COMMENT.match(line) or ("(" not in line and ")" not in line)):
            comments += [line.strip()] if line.strip() else []
            continue
        for tag, word, bracket, bare in _PIECE.findall(line):
            if bare and not (bare := bare.strip()):
                continue  # an editor's no-break spaces, in the indentation
            if bracket == ")":
                if not path:
                    start = trees[0].line if trees else number
                    cause = f"the tree from line {start} closes a bracket that it did not open"
                    raise DataError(cause, file, number, "Balance its brackets.")
                _close(path.pop())
            elif not bare:
                tree = Tree(tag, word, number)
                if path:
                    path[-1].children.append(tree)
                else:
                    tree.comments, comments = tuple(comments), []
                    trees.append(tree)
                if bracket:
                    path.append(tree)
            elif not path:
                comments.append(bare)
            elif path[-1].label or path[-1].children:
                path[-1].children.append(Tree("", bare, number))
            else:
                path[-1].label = bare
    if path:
        count = f"{len(path)} brackets" if path[1:] else "a bracket"
        cause = f"the tree that starts here leaves {count} open"
        raise DataError(cause, file, path[0].line, "Balance its brackets.")
    if trees:
        trees[-1].comments += tuple(comments)
    for tree in trees:
        if not tree.label and any(child.label == "ID" and child.word for child in tree.children):
            _read_as_historical(tree)
    return trees


def _close(tree: Tree) -> None:
    """A tag and its word make one leaf, even where a line break parts them."""
    if len(tree.children) == 1 and (only := tree.children[0]).word and not only.label:
        tree.word, tree.children = only.word, []


def _read_as_historical(outer: Tree) -> None:
    """The Penn historical corpora and their kin name each tree, and write no `-NONE-`."""
    for part in outer.children:
        for tree, _ in list(part.walk()):
            if part.label in ("ID", "METADATA"):
                tree.is_about_tree = True
            elif _EMPTY_WORD.fullmatch(tree.word) and not tree.label.startswith(_WRITTEN_OUT):
                tree.word, tree.children = "", [Tree(EMPTY, tree.word, tree.line)]
