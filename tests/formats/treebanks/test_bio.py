import pytest

import graf2rdf
from tests.support import read_all, read_one
from tests.support.treebanks import BIO, load, nodes, save, texts


def found(graph, layer="entity"):
    return [(node.label, graph.text(node)) for node in nodes(graph, layer)]


def test_chunks_entities_and_tags(tmp_path):
    graph, problems = load(tmp_path, a_txt=BIO)
    assert problems == []
    assert graph.document.text == "Ann Lee left #\nOslo sleeps\n"
    assert found(graph) == [("PER", "Ann Lee"), ("LOC", "Oslo")]
    assert texts(graph, "chunk") == ["Ann Lee", "left", "Oslo", "sleeps"]
    assert [token.get("pos") for token in graph.tokens("biotok")][2:4] == ["VBD", "#"]


@pytest.mark.parametrize(
    "tags",
    [
        "I-PER I-PER B-PER O I-LOC I-ORG",
        "B-PER I-PER B-PER O B-LOC B-ORG",
        "B-PER E-PER S-PER O S-LOC S-ORG",
        "B-PER L-PER U-PER O U-LOC U-ORG",
        "I-PER E-PER I-PER O I-LOC I-ORG",
    ],
)
def test_all_schemes_give_the_same(tmp_path, tags):
    rows = "".join(f"{word}\t{tag}\n" for word, tag in zip("abcdef", tags.split(), strict=True))
    graph, _ = load(tmp_path, a_conll=rows)
    assert found(graph) == [("PER", "a b"), ("PER", "c"), ("LOC", "e"), ("ORG", "f")]


@pytest.mark.parametrize(
    "rows",
    [
        "# a comment\n1\tNew York\tB-LOC\tO\n2\tsleeps\tO\tO\n",
        "token\ttag\nNew York\tB-LOC\nsleeps\tO\n",
        "# columns = TAG FORM NE\nx\tNew York\tB-LOC\ny\tsleeps\tO\n",
        "New York B-LOC\n" + "sleeps O\n" * 3,
        "B-LOC\tNew\nI-LOC\tYork\nO\tsleeps\n",
        "7\t1\tNew York\tB-LOC\n7\t2\tsleeps\tO\n",
        "New\tLOC\nYork\tLOC\n" + "sleeps\tO\n" * 3,
        "New\tLOC\nYork\tLOC\n" + "sleeps\tO\n" * 30,
    ],
)
def test_layouts(tmp_path, rows):
    graph, problems = load(tmp_path, a_bio=rows)
    assert (found(graph), problems) == ([("LOC", "New York")], [])
    assert graph.document.text.startswith("New York sleeps")


def test_a_column_of_lemmas_is_not_taken_for_the_tags(tmp_path):
    rows = "Schiffe Schiff NN I-NC O\nsind sein VAFIN I-VC O\n"
    rows += "in in APPR I-PC O\nKiel Kiel NE I-NC I-LOC\n"
    graph, _ = load(tmp_path, a_conll=rows)
    assert [graph.tokens("biotok")[1].get(name) for name in ("lemma", "pos")] == ["sein", "VAFIN"]


def test_split_cuts_at_each_document_mark(tmp_path):
    documents = list(
        graf2rdf.read(save(tmp_path, a_conll=f"{BIO}\n{BIO}\n# newdoc id = z\n{BIO}"), split=True)
    )
    assert [document.name for document in documents] == ["a-1", "a-2", "z"]
    assert documents[0].text == documents[1].text == "Ann Lee left #\nOslo sleeps\n"


def test_bad_lines_are_told_and_their_words_are_kept(tmp_path):
    graph, problems = load(tmp_path, a_conll="a\tB-X\nb\tQ-X\nc\n" + "d\tO\n" * 20)
    assert sorted((p.line, p.severity) for p in problems) == [(2, "error"), (3, "warning")]
    assert graph.document.text.startswith("a b c d")


def test_lists_stay_plain_text(tmp_path):
    save(tmp_path, a_txt="Plan A\nPlan B\nType O\n", b_conll="one two three\n")
    assert read_one(tmp_path / "a.txt").layers == {}
    assert "no column of BIO tags" in read_all(tmp_path / "b.conll")[1][0].cause
