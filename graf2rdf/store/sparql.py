"""The text of a query: checking it, and binding terms to its variables."""

import re
import secrets
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Literal

import pyoxigraph as ox

from graf2rdf.problems import UsageError, near
from graf2rdf.rdf import names

PREFIXES = names.PREFIXES | {"rdfs": names.RDFS, "owl": names.OWL}

Form = Literal["select", "ask", "graph"]
Term = ox.NamedNode | ox.Literal

_TOKEN = re.compile(
    r"""(?P<comment>\#[^\r\n]*)
    |(?P<string>\"\"\"(?:[^"\\]|\\.|"(?!""))*+\"\"\"|'''(?:[^'\\]|\\.|'(?!''))*+'''
        |"(?:[^"\\\r\n]|\\.)*+"|'(?:[^'\\\r\n]|\\.)*+')
    |(?P<iri><(?![?$]|=[?$])[^<>"{}|^`\x00-\x20]*+>)
    |(?P<variable>[?$][\w\u00b7\u0300-\u036f]+)
    |(?P<name>(?:\w[\w\-]*+(?:\.[\w\-]++)*+)?:(?:[\w\-:%]|\\.|\.(?=[\w\-:%]))*+)
    |(?P<word>\w+)
    |\S""",
    re.VERBOSE | re.DOTALL,
)
_FORMS = re.compile("(?P<select>select)|(?P<ask>ask)|(?P<graph>construct|describe)", re.IGNORECASE)
_UPDATES = {"insert", "delete", "load", "clear", "drop", "create", "add", "move", "copy", "with"}
_ESCAPED_LETTER = re.compile(r"\\(?:u|U0000)00([46][1-9A-Fa-f]|[57][0-9Aa])")


class QueryError(UsageError):
    """A query is wrong, or is of a kind that is not run. `line` and `column` count from 1."""

    def __init__(self, message: str, line: int = 0, column: int = 0) -> None:
        super().__init__(message)
        self.line, self.column = line, column


def tokens(text: str) -> Iterator[re.Match[str]]:
    """The tokens of SPARQL text, without comments. A match's `lastgroup` is its kind."""
    return (token for token in _TOKEN.finditer(text) if token.lastgroup != "comment")


def check_query(text: str) -> Form:
    """The form of a query that only reads. Nothing is evaluated.

    Raises QueryError for a syntax error, an update, and SERVICE however it is spelt.
    """
    words = [token[0].lower() for token in tokens(text) if token.lastgroup == "word"]
    opening = next((word for word in words if word not in ("prefix", "base", "version")), "")
    if opening in _UPDATES:
        raise QueryError("this is an update, and only queries are run. graf2rdf load writes.")
    try:
        _parse(text)
    except SyntaxError as error:
        raise _located(text, error) from None
    except UnicodeEncodeError:
        raise QueryError("the query is not valid UTF-8") from None
    # Keywords need no space around them and `<` has two meanings, so no scan can tell the keyword
    # from a piece of a name or a string. The parser can: only the keyword cannot be misspelt.
    plain = _ESCAPED_LETTER.sub(lambda escape: chr(int(escape[1], 16)), text)
    misspelt = re.sub("(?i)(?<=ser)(?=vice)", "x" + secrets.token_hex(8), plain)
    if misspelt != plain:
        try:
            _parse(misspelt)
        except SyntaxError:
            raise QueryError("SERVICE is not run, since it would reach the network") from None
    found = next(filter(None, map(_FORMS.search, words)), None)
    return "graph" if found and found["graph"] else "ask" if found and found["ask"] else "select"


def _parse(text: str) -> None:
    # pyoxigraph parses only in order to evaluate. A value for a variable that the query lacks
    # stops it between the two.
    stop = {ox.Variable("v" + secrets.token_hex(8)): ox.Literal("")}
    with suppress(RuntimeError):
        ox.Store().query(text, prefixes=PREFIXES, substitutions=stop)  # type: ignore[arg-type]


def _located(text: str, error: SyntaxError) -> QueryError:
    place = re.match(r"error at (\d+):(\d+): (.*)", str(error), re.DOTALL)
    if not place:
        return QueryError(f"the query is no SPARQL: {error}")
    line, column = int(place[1]), int(place[2])
    return QueryError(f"syntax error at line {line}, column {column}: {place[3]}", line, column)


def _declared(text: str) -> set[str]:
    found = list(tokens(text))
    pairs = zip(found, found[1:], strict=False)  # noqa: RUF007
    return {name[0].partition(":")[0] for word, name in pairs if word[0].lower() == "prefix"}


def with_prefixes(text: str) -> str:
    """The query, after the declarations of those of the project's prefixes that it lacks."""
    declared = _declared(text)
    lacking = (p for p in PREFIXES if p not in declared and p + ":" in text)
    return "".join(f"PREFIX {prefix}: <{PREFIXES[prefix]}>\n" for prefix in lacking) + text


def spelt(term: Term) -> str:
    """A term as SPARQL, which every engine reads as that term and no more."""
    if isinstance(term, ox.Literal) and term.datatype.value == names.XSD + "integer":
        return term.value if re.fullmatch("[0-9]+", term.value) else str(term)
    # Some engines undo \u escapes before they parse, and would find one in an escaped backslash.
    return re.sub(r"\\\\([uU]?)", lambda m: m[0][:2] + (m[1] and f"\\U{ord(m[1]):08X}"), str(term))


def bind(text: str, values: Mapping[str, Term]) -> str:
    """The query with each of these variables replaced by its term, token for token.

    Raises QueryError for a name that is no variable of the query.

    >>> bind("SELECT ?x ?n { ?n ?p ?x } ORDER BY ?x", {"x": ox.Literal('a"b')})
    'SELECT ("a\\\\"b" AS ?x) ?n { ?n ?p "a\\\\"b" } ORDER BY ("a\\\\"b")'
    """
    found = list(tokens(text))
    known = sorted({token[0][1:] for token in found if token.lastgroup == "variable"})
    for name in sorted(values.keys() - known):
        raise QueryError(f"the query has no variable ?{name}. {near(name, known)}")
    pieces, done, clause, depth = [], 0, "", 0
    for place, token in enumerate(found):
        word = token[0].lower()
        depth += (word == "(") - (word == ")")
        if word in ("select", "by", "{", "}", "values") and depth <= 0:
            clause = word
        if token.lastgroup != "variable" or token[0][1:] not in values:
            continue
        term, before = spelt(values[token[0][1:]]), [t[0].lower() for t in found[:place][-2:]]
        if before[-1:] == ["as"] or clause == "values":
            raise QueryError(f"the query gives {token[0]} a value itself, so it is no parameter")
        if before == ["bound", "("]:
            pieces += [text[done : found[place - 2].start()], "(true"]
        elif depth == 0 and clause in ("select", "by"):
            alias = f" AS {token[0]}" if clause == "select" else ""
            pieces += [text[done : token.start()], f"({term}{alias})"]
        else:
            # Without a space, a term could run into its neighbour.
            left, right = text[token.start() - 1], text[token.end() : token.end() + 1]
            pieces += [text[done : token.start()], "" if left in " \t\n(" else " ", term]
            pieces.append("" if right in " \t\r\n)," else " ")
        done = token.end()
    return "".join([*pieces, text[done:]])
