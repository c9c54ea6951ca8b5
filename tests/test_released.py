"""What a release wrote and promised still holds. Files under `released/` are never changed."""

import gzip
import re

import pytest
from rdflib import RDF, Graph

import graf2rdf
from graf2rdf.formats import table
from tests.support import ROOT, read_all

RELEASES = sorted((ROOT / "tests/released").iterdir())


def promised(cli):
    """Each name that a user's program may hold, with its kind."""
    names = {f"python {name}" for name in graf2rdf.__all__}
    names |= {f"format {name}" for name in table()}
    names |= {f"setting {name}" for format in table().values() for name in format.settings}
    names |= {f"lookup {name}" for name in graf2rdf.queries()}
    terms = Graph().parse(ROOT / "ontology/graf.ttl").subjects(RDF.type)
    names |= {f"term {term.partition('#')[2]}" for term in terms if "graf#" in term}
    for command in re.findall(r"(?m)^    (\w+) ", cli("--help").stdout):
        usage = cli(command, "--help").stdout.partition("\n\n")[0]
        names |= {f"command {command}"}
        flags = re.findall(r"(?<=[\[ ])--?\w[\w-]*", usage)
        names |= {f"option {command} {flag}" for flag in flags}
    return names


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
@pytest.mark.parametrize("name", ["samples.ttl.gz", "samples-graf.tar.xz"])
def test_stored_files_open_whole(release, name):
    documents, _ = read_all(release / name)
    expected = gzip.decompress((release / "canonical.txt.gz").read_bytes()).decode()
    assert "".join(map(graf2rdf.canonical, documents)) == expected


def test_no_promised_name_is_gone(cli):
    today = promised(cli)
    for release in RELEASES:
        assert set((release / "names.txt").read_text().splitlines()) - today == set()
