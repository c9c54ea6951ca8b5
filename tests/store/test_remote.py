"""Loading and asking real servers, and scripted ones for what real ones do only now and then."""

import json
import threading
from base64 import b64encode
from urllib.parse import parse_qs

import pytest

import graf2rdf
from graf2rdf import DataError, Endpoint, QueryTimeout, UsageError, canonical, load
from graf2rdf.store import http
from tests.support import EXAMPLES, servers
from tests.support.servers import VIRTUOSO_LOGIN, VIRTUOSO_ROWS, scripted

NEKO = EXAMPLES / "neko.hdr"
JSON = {"Content-Type": "application/sparql-results+json"}
ALL = "SELECT * { GRAPH ?g { ?s ?p ?o } }"


@pytest.fixture(autouse=True)
def quick_and_anonymous(monkeypatch):
    monkeypatch.setattr(http, "PAUSES", (0, 0, 0))
    for name in ("USER", "PASSWORD", "TOKEN"):
        monkeypatch.delenv("GRAF2RDF_" + name, raising=False)


def test_documents_come_back_from_a_server_past_its_row_limit(endpoint, store, corpus):
    assert endpoint.documents() == store.documents() and endpoint.base == store.base
    for document in corpus:
        assert canonical(endpoint.document(document.name)) == canonical(document)


@pytest.mark.parametrize(
    "query",
    [
        "ASK { ?s a graf:Document }",
        "ASK { ?s a graf:Nothing }",
        "CONSTRUCT { ?s graf:name ?n } WHERE { ?s a graf:Document ; graf:name ?n }",
    ],
)
def test_other_forms_give_the_same_on_a_server(endpoint, store, query):
    assert sorted(endpoint.query(query)) == sorted(store.query(query))


def test_a_query_with_its_own_dataset_is_counted_too(virtuoso):
    query = "SELECT ?n FROM <http://example.org/corpus/neko> { ?l a graf:Layer ; graf:name ?n } # ."
    assert len(list(graf2rdf.query(virtuoso[1], query))) == 5


def test_a_graph_a_document_is_replaced_and_removed(cli, server):
    def run(*arguments):
        done = cli("load", *arguments, "--store", server[0], env=VIRTUOSO_LOGIN)
        assert done.returncode == 0, done.stderr
        query = "SELECT ?n { GRAPH ?g { ?l a graf:Layer ; graf:name ?n } }"
        rows = graf2rdf.query(server[1], query, {"g": "<http://example.org/corpus/a%20b>"})
        return sorted(row.n for row in rows)

    assert run(NEKO, "--name", "a b") == ["chunk", "dep", "s", "seg", "tok"]
    assert run(NEKO, "--name", "a b", "--layers", "s") == ["s"]
    assert run("--remove", "a b") == []


def test_virtuosos_row_limit_does_not_pass_for_a_full_answer(cli, virtuoso):
    done = cli("query", virtuoso[1], "SELECT * { ?s graf:layer ?o ; ?p ?v }")
    assert (done.returncode, done.stdout) == (1, "")
    assert "only the first 2,000 rows" in done.stderr and "ResultSetMaxRows" in done.stderr
    with pytest.raises(DataError, match=r"only the first 2,0\d\d"):
        graf2rdf.query(virtuoso[1], "CONSTRUCT { ?s ?p ?v } WHERE { ?s graf:layer ?o ; ?p ?v }")
    assert len(list(graf2rdf.query(virtuoso[1], f"{ALL} LIMIT {VIRTUOSO_ROWS}"))) == VIRTUOSO_ROWS


def test_a_wrong_password_is_told_and_not_shown(cli, virtuoso):
    wrong = VIRTUOSO_LOGIN | {"GRAF2RDF_PASSWORD": "sesame"}
    done = cli("load", NEKO, "--store", virtuoso[0], env=wrong)
    assert done.returncode == 1 and "not accepted" in done.stderr and "sesame" not in done.stderr
    with pytest.raises(DataError, match="Set GRAF2RDF_USER"):
        load(NEKO, virtuoso[0])


def test_the_wrong_one_of_a_servers_urls_is_told(server):
    with pytest.raises(DataError):
        graf2rdf.query(server[0], ALL + " LIMIT 1")
    with pytest.raises(DataError):
        load(NEKO, server[1])


def test_graphs_outside_the_default_graph_do_not_pass_for_an_empty_answer(tmp_path):
    with servers.oxigraph(tmp_path, union=False) as (loading, asking):
        load(NEKO, loading)
        with pytest.raises(DataError, match="--union-default-graph"):
            graf2rdf.query(asking, "documents")
        assert len(list(graf2rdf.query(asking, ALL + " LIMIT 3"))) == 3


def numbers(*values):
    rows = [{"n": {"type": "literal", "value": str(value)}} for value in values]
    return json.dumps({"head": {"vars": ["n"]}, "results": {"bindings": rows}}).encode()


def test_a_limit_that_the_server_does_not_mention_is_found():
    def answer(request):
        is_count = "COUNT(*)" in parse_qs(request.body.decode())["query"][0]
        return 200, JSON, numbers(9) if is_count else numbers(*range(7))

    with scripted(answer) as (url, _), pytest.raises(DataError, match="only the first 7 rows"):
        graf2rdf.query(url, ALL)


def test_an_answer_that_the_server_will_not_count_comes_with_a_warning(cli):
    def answer(request):
        is_count = "COUNT(*)" in parse_qs(request.body.decode())["query"][0]
        return (400, {}, b"Too costly") if is_count else (200, JSON, numbers(*range(7)))

    with scripted(answer) as (url, _):
        done = cli("query", url, ALL, "--count")
    assert (done.returncode, done.stdout) == (0, "7\n")
    assert done.stderr.startswith(f"{url}: warning: its 7 rows may not be all")
    assert done.stderr.endswith("Too costly\n")


@pytest.mark.parametrize(
    ("reply", "said"),
    [
        ((200, JSON | {"X-SQL-State": "S1TAT"}, numbers(1)), "part of the answer"),
        ((200, JSON, numbers(1, 2)[:-9]), "no whole SPARQL result"),
        ((200, JSON | {"Content-Length": 999}, numbers(1)), "gives no answer"),
        ((200, {"Content-Type": "text/html"}, b"<p>Welcome"), "text/html"),
        ((400, {}, b"Too \x1b[2Jhard\nSELECT"), "400 Bad Request: Too [2Jhard"),
        ((307, {"Location": "/elsewhere"}, b""), "moved to /elsewhere"),
    ],
)
def test_a_bad_answer_is_an_error(reply, said):
    with scripted(lambda _: reply) as (url, requests), pytest.raises(DataError) as caught:
        graf2rdf.query(url, ALL)
    assert said in str(caught.value) and {request.path for request in requests} == {"/sparql"}


def test_a_slow_server_meets_the_timeout():
    def answer(request):
        is_over.wait(120)
        return None, {}, b""

    is_over = threading.Event()
    with scripted(answer) as (url, _), Endpoint(url) as slow:
        with pytest.raises(QueryTimeout):
            slow.query(ALL, timeout=0.2)
        is_over.set()


def test_passing_failures_are_retried_with_the_same_content():
    statuses = iter([404, 503, None, 429, 201])
    with scripted(lambda _: (next(statuses), {}, b"")) as (url, requests):
        assert load(NEKO, url).documents == 1
    assert len(requests) == 5 and len({(r.command, r.path, r.body) for r in requests[1:]}) == 1


def test_a_lasting_failure_ends_the_load():
    with (
        scripted(lambda _: (503, {}, b"")) as (url, requests),
        pytest.raises(DataError, match="503"),
    ):
        load(EXAMPLES, url)
    assert [request.command for request in requests].count("PUT") == 4


def test_a_refused_document_fails_alone():
    with scripted(lambda request: (413 if "museum" in request.path else 201, {}, b"")) as (url, _):
        summary = load(EXAMPLES, url)
    assert (summary.documents, summary.failed) == (1, 1) and "museum" in summary.problems[0].cause


@pytest.mark.parametrize(
    ("variables", "header"),
    [
        (
            {"USER": "ann", "PASSWORD": "sésame"},
            "Basic " + b64encode("ann:sésame".encode()).decode(),
        ),
        ({"TOKEN": "sesame"}, "Bearer sesame"),
    ],
)
def test_credentials_are_sent_when_asked_for_and_never_shown(monkeypatch, variables, header):
    def answer(request):
        sent = request.headers["Authorization"]
        echo = f"{sent} {list(variables.values())[-1]} {request.path}".encode()
        return (500, {}, echo) if sent else (401, {"WWW-Authenticate": "Basic"}, b"")

    for name, value in variables.items():
        monkeypatch.setenv("GRAF2RDF_" + name, value)
    with scripted(answer) as (url, requests):
        (problem,) = load(NEKO, url + "?key=opener").problems
    assert [request.headers["Authorization"] for request in requests] == [None, header, header]
    assert not any(secret in str(problem) for secret in ("same", header[7:], "opener"))


def test_a_password_in_the_url_is_refused_unshown():
    with scripted(lambda _: (201, {}, b"")) as (url, requests), pytest.raises(UsageError) as caught:
        load(NEKO, url.replace("//", "//ann:sesame@"))
    assert "sesame" not in str(caught.value) and requests == []
