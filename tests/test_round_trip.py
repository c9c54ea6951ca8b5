"""Whatever the model holds comes back from each lossless format."""

import pytest
from pyoxigraph import RdfFormat, Store

import graf2rdf
from graf2rdf import DataError, Document, canonical
from tests.support import read_one, through
from tests.support.random_documents import random_document

SYNTAXES = ["turtle", "ntriples", "nquads", "trig", "jsonld", "rdfxml"]


@pytest.mark.parametrize("to", [*SYNTAXES, "graf"])
@pytest.mark.parametrize("first", range(0, 120, 40))
def test_random_documents_come_back(to, first, tmp_path):
    for seed in range(first, first + 40):
        document = random_document(seed, controls=to != "rdfxml")
        assert canonical(through(document, to, tmp_path / str(seed))) == canonical(document), seed


def test_random_documents_come_back_from_rdflib():
    for seed in range(40):
        document = random_document(seed)
        assert canonical(graf2rdf.from_graph(graf2rdf.to_graph(document))) == canonical(document)


def test_random_documents_come_back_from_a_store_that_rewrites_literals(tmp_path):
    for seed in range(60):
        document = random_document(seed)
        graf2rdf.write(document, tmp_path / "in.nt")
        store = Store()
        store.load(path=tmp_path / "in.nt")
        store.dump(tmp_path / "out.nq", RdfFormat.N_QUADS)
        assert canonical(read_one(tmp_path / "out.nq")) == canonical(document), seed


@pytest.mark.parametrize("to", ["turtle", "jsonld", "graf"])
def test_a_chain_ten_thousand_nodes_deep(to, tmp_path):
    document = Document("deep", "x" * 10_000)
    layer = document.add_layer("tree")
    below = []
    for depth in range(10_000):
        leaf = layer.add_node("tok", links=[layer.add_region(depth, depth + 1)])
        below = [layer.add_node("X", children=[*below, leaf])]
    back = through(document, to, tmp_path)
    assert canonical(back) == canonical(document)
    assert graf2rdf.walk(back).span(back.layers["tree"].nodes[below[0].id]) == (0, 10_000)


def test_rdfxml_refuses_a_character_that_xml_cannot_hold_by_name(tmp_path):
    with pytest.raises(DataError, match=r"U\+000C.*graf:content.*Turtle"):
        graf2rdf.write(Document("page", "one\ftwo"), tmp_path / "page.rdf")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("to", ["turtle", "graf"])
def test_half_a_character_is_refused_by_name(to, tmp_path):
    with pytest.raises(DataError, match=r"U\+D83D"):
        graf2rdf.write(Document("half", "a\ud83d"), tmp_path / "out", to)
