"""The reference counts on MASC, and the library on Virtuoso with documents of real size."""

from collections import Counter

import pytest

from graf2rdf import Endpoint, Store, load, queries
from tests.support import servers

pytestmark = pytest.mark.whole_corpus

PAIRS = [
    (
        2128,
        "same-span",
        {"a_label": "FE", "b_feature": "cat", "b_value": "NP"},
        '?a graf:label "FE" ; graf:span ?s . ?b graf:span ?s ; feat:cat "NP"',
    ),
    (
        1066,
        "inside",
        {"a_label": "location", "b_feature": "cat", "b_value": "PP"},
        """?a graf:label "location" ; graf:span ?s . ?s graf:within* ?t .
           ?b graf:span ?t ; feat:cat "PP" """,
    ),
    (
        1962,
        "dominates",
        {"a_feature": "cat", "a_value": "SBAR", "b_feature": "msd", "b_value": "VBD"},
        '?a feat:cat "SBAR" ; graf:child+ ?b . ?b feat:msd "VBD"',
    ),
    (
        8053,
        "tagging-differences",
        {"a_space": "ptb", "b_space": "anc"},
        """?a graf:space "ptb" ; feat:msd ?x ; graf:span ?s .
           ?b graf:span ?s ; graf:space "anc" ; feat:msd ?y FILTER(?x != ?y)""",
    ),
]


@pytest.fixture(scope="module")
def whole(corpora, tmp_path_factory):
    folder = tmp_path_factory.mktemp("masc")
    assert load(corpora / "masc-3.0.0", folder, jobs=0).documents == 392
    return Store(folder)


@pytest.mark.parametrize(("count", "name", "given", "pattern"), PAIRS, ids=[p[1] for p in PAIRS])
def test_the_pair_counts(whole, count, name, given, pattern):
    pairs = [(row.a, row.b) for row in whole.query(name, given)]
    assert len(pairs) == count
    assert set(pairs) == set(whole.query(f"SELECT DISTINCT ?a ?b {{ {pattern} }}"))


def test_virtuoso_answers_alike_on_large_documents(masc, tmp_path, monkeypatch):
    for name, value in servers.VIRTUOSO_LOGIN.items():
        monkeypatch.setenv(name, value)
    inputs, swaps = (
        [masc["wsj_2465"], masc["HistoryGreek"]],
        {"museum": "wsj_2465", "key": "island"},
    )
    load(inputs, tmp_path / "store")
    store = Store(tmp_path / "store")
    with servers.virtuoso(tmp_path, rows=100_000) as urls, Endpoint(urls[1]) as endpoint:
        assert load(inputs, urls[0]).ok
        for name, lookup in queries().items():
            given = {key: swaps.get(value, value) for key, value in lookup.example.items()}
            assert Counter(endpoint.query(name, given)) == Counter(store.query(name, given)), name
