import pytest

import graf2rdf
from graf2rdf import Document, schema, validate, validate_document
from graf2rdf.rdf.names import GRAF, XSD
from tests.support import EXAMPLES

OWN = "http://example.org/corpus/scheme#"


def sample(words=20, top="NP", **more):
    document = Document("d", "w " * words)
    layer = document.add_layer("all")
    tokens = [
        layer.add_node(
            "tok",
            {"pos": "NN", "rank": str(n), "code": f"00{n}", "weight": f"{n}.5", **more},
            links=[layer.add_region(2 * n, 2 * n + 1)],
        )
        for n in range(words)
    ]
    layer.add_node('S "$', children=[layer.add_node(top, children=tokens)])
    return document


@pytest.fixture(scope="module")
def derived(tmp_path_factory):
    folder = tmp_path_factory.mktemp("schema")
    graf2rdf.write(sample(), folder / "d.ttl")
    assert schema(folder / "d.ttl", folder / "scheme.ttl", shapes=folder / "shapes.ttl").ok
    return folder


def test_the_scheme_has_labels_and_value_types(derived):
    scheme = graf2rdf.load_scheme(derived / "scheme.ttl")
    assert scheme.parents[OWN + "tok"] == {GRAF + "Token"}
    types = {name: scheme.datatypes[name].removeprefix(XSD) for name in ("rank", "code", "weight")}
    assert types == {"rank": "integer", "code": "string", "weight": "double"}


@pytest.mark.parametrize(
    ("document", "kinds"),
    [
        (sample(1), set()),
        (sample(1, pos="VB"), {"tok-has-pos"}),
        (sample(1, rank="first"), {"tok-has-rank"}),
        (sample(1, lemma="w"), {"tok-features"}),
        (sample(1, top="VP"), {"known-label", "S___-children"}),
        (sample(1, top='S "$'), {"S___-children"}),
    ],
)
def test_the_shapes_find_what_the_corpus_did_not_have(derived, document, kinds):
    scheme = graf2rdf.load_scheme(derived / "scheme.ttl")
    for engine in ("native", ""):
        found = validate_document(
            document, shapes=derived / "shapes.ttl", scheme=scheme, engine=engine
        )
        assert {finding.kind for finding in found} == kinds


def test_rdf_that_was_written_without_the_scheme_is_checked_by_its_classes(derived, tmp_path):
    graf2rdf.write(sample(1, pos="VB"), tmp_path / "d.ttl")
    options = {"shapes": derived / "shapes.ttl", "schemes": [derived / "scheme.ttl"]}
    assert [f.kind for f in validate(tmp_path / "d.ttl", **options).findings] == ["tok-has-pos"]


def test_a_corpus_conforms_to_its_own_schema(cli, tmp_path):
    scheme, shapes = tmp_path / "scheme.ttl", tmp_path / "shapes.ttl"
    scheme.write_text(cli("schema", EXAMPLES, "--shapes", shapes).stdout, encoding="utf-8")
    report = validate(EXAMPLES, shapes=shapes, schemes=[scheme], engine="native")
    assert (report.findings, report.problems) == ([], [])


def test_nothing_is_written_without_a_label(tmp_path):
    (tmp_path / "plain.txt").write_text("No annotation here.\n")
    assert not schema(tmp_path / "plain.txt", tmp_path / "scheme.ttl").ok
    assert not (tmp_path / "scheme.ttl").exists()
