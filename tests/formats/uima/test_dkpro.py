import cassis
import pytest
from lxml import etree

import graf2rdf
from graf2rdf import canonical
from tests.support import read_one, through
from tests.support.parsers import arcs, as_conllu, graph_of, members

API = "de.tudarmstadt.ukp.dkpro.core.api."


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    types = cassis.load_dkpro_core_typesystem()
    cas = cassis.Cas(types, sofa_string="Ann ran home now")

    def add(type, begin, end, **features):
        made = types.get_type(API + type)(begin=begin, end=end, **features)
        cas.add(made)
        return made

    def token(begin, end, **features):
        return add("segmentation.type.Token", begin, end, **features)

    def depend(head, dependent, **features):
        span = dependent.begin, dependent.end
        type = "syntax.type.dependency.Dependency"
        add(type, *span, Governor=head, Dependent=dependent, **features)

    ann = token(0, 3, pos=add("lexmorph.type.pos.POS_PROPN", 0, 3, PosValue="NNP"))
    ran = token(
        4,
        7,
        pos=add("lexmorph.type.pos.POS", 4, 7, PosValue="VBD", coarseValue="VERB"),
        lemma=add("segmentation.type.Lemma", 4, 7, value="run"),
        morph=add("lexmorph.type.morph.MorphologicalFeatures", 4, 7, value="Tense=Past"),
    )
    home, now = token(8, 12), token(13, 16)
    add("segmentation.type.Sentence", 0, 16)
    depend(ran, ann, DependencyType="nsubj", flavor="basic")
    depend(ran, ran, DependencyType="top")
    depend(ran, home)
    depend(ran, now, DependencyType="_")
    depend(home, ann, DependencyType="x", flavor="enhanced")
    children = types.get_type("uima.cas.FSArray")(elements=[ran, home])
    add("syntax.type.constituent.VP", 4, 12, constituentType="VP", children=children)
    add("syntax.type.chunk.NC", 0, 3, chunkValue="NP")
    add("syntax.type.chunk.O", 13, 16, chunkValue="O")
    add("ner.type.Person", 0, 3, value="PER")
    folder = tmp_path_factory.mktemp("dkpro")
    cas.to_xmi(folder / "ann.xmi")
    types.to_xml(folder / "ann.typesystem.xml")
    return folder


def test_syntax_and_entities_have_their_classes_and_conform(folder):
    graph = graph_of(folder)
    assert set(arcs(graph, "uima")) == {
        ("nsubj", "ran", "Ann"),
        ("top", None, "ran"),
        ("_", "ran", "home"),
        ("_", "ran", "now"),
        ("x", "home", "Ann"),
    }
    kinds = "RootDependency", "EnhancedDependency", "Chunk", "Entity"
    texts = [[graph.text(node) for node in members(graph, kind)] for kind in kinds]
    assert texts == [["ran"], ["Ann"], ["Ann"], ["Ann"]]
    (phrase,) = members(graph, "Constituent")
    assert [graph.text(child) for child in graph.children(phrase)] == ["ran", "home"]
    assert graf2rdf.validate(folder).conforms


def dependencies_in(path):
    """As written, with the offset of a token for its id."""
    root = etree.parse(path).getroot()
    id = "{http://www.omg.org/XMI}id"
    begins = {token.get(id): token.get("begin") for token in root.iter("{*}Token")}
    return sorted(
        sorted(
            (name, begins[value] if name in ("Governor", "Dependent") else value)
            for name, value in element.items()
            if name not in (id, "sofa")
        )
        for element in root.iter("{*}Dependency")
    )


def test_dependencies_go_back_as_they_were_after_rdf(folder, tmp_path):
    document = read_one(folder)
    graf2rdf.write(through(document, "turtle", tmp_path), tmp_path / "out", "xmi")
    assert len(dependencies_in(folder / "ann.xmi")) == 5
    assert dependencies_in(tmp_path / "out" / "ann.xmi") == dependencies_in(folder / "ann.xmi")
    assert canonical(read_one(tmp_path / "out")) == canonical(document)


def test_conllu_has_what_the_tokens_point_to_and_counts_the_rest(folder, tmp_path):
    text, (note,) = as_conllu(folder, tmp_path)
    assert [line.split() for line in text.splitlines()[3:5]] == [
        "1 Ann _ PROPN NNP _ 2 nsubj 3:x _".split(),
        "2 ran run VERB VBD Tense=Past 0 top _ _".split(),
    ]
    left = "; ".join(f"{label} nodes of uima (1)" for label in ("NC", "O", "Person", "VP"))
    assert f"leaves out {left}; remarks" in note
