import pytest

import graf2rdf
from graf2rdf.web.publishing import publish
from tests.support.web import BASE, served, triples, write_awkward_corpus


@pytest.fixture(scope="package")
def corpus(tmp_path_factory):
    return write_awkward_corpus(tmp_path_factory.mktemp("web") / "corpus.nt")


@pytest.fixture(scope="package")
def converted(corpus):
    """The triples that `convert` gives."""
    assert graf2rdf.convert(corpus, corpus.with_name("converted.nt"), base=BASE).ok
    return triples(corpus.with_name("converted.nt").read_bytes())


@pytest.fixture(scope="package")
def server(corpus):
    """A store that was made under another base than the server's address."""
    store = corpus.with_name("store")
    assert graf2rdf.load(corpus, store, base=BASE).ok
    with served(store, "--title=Tales & <b>", "--license=Ask first", "--max-body=1") as running:
        yield running


@pytest.fixture(scope="package")
def site(corpus):
    """A static site, in the folder `corpus` of a host's root."""
    folder = corpus.with_name("host") / "corpus"
    assert publish(corpus, folder, base=BASE, title="Tales & <b>").ok
    return folder
