"""Apache UIMA's own library loads what is written, and what it saves comes back."""

import shutil
import subprocess
from pathlib import Path

import pytest

import graf2rdf
from graf2rdf import Typed, canonical
from tests.support import EXAMPLES, read_one
from tests.support.exchange import TYPED_SCHEME, covered, small_tree, write_foreign_cas
from tests.support.random_documents import random_document

JAR = Path("/usr/share/java/uimaj-core.jar")

pytestmark = pytest.mark.skipif(
    not (JAR.exists() and shutil.which("javac")), reason="needs a JDK and libuima-core-java"
)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """The folder, and the documents that Java has loaded and saved in it, by name."""
    folder = tmp_path_factory.mktemp("java")
    (folder / "scheme.ttl").write_text(TYPED_SCHEME)
    documents = {d.name: d for d in [small_tree(), *graf2rdf.read(EXAMPLES)]}
    documents["foreign"] = read_one(write_foreign_cas(tmp_path_factory.mktemp("foreign")))
    typed = documents["typed"] = small_tree()
    features = typed.layers["tok"].nodes["w1"].annotations[0].structures[0].features
    features += [("count", "007"), ("score", Typed("1.50", "double"))]
    documents |= {f"random{seed}": random_document(seed) for seed in range(30)}
    for name, document in documents.items():
        document.name = name
        graf2rdf.write(document, folder, "xmi", schemes=[folder / "scheme.ttl"] * (name == "typed"))
    source = Path(__file__).with_name("LoadCas.java")
    command = ["java", "-XX:TieredStopAtLevel=1", "-cp", JAR, source, *documents]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return folder, documents


def test_java_sees_the_text_the_priorities_and_the_indexes(saved):
    lines = (saved[0] / "dog.seen").read_text(encoding="utf-8").splitlines()
    assert [line for line in lines if line.endswith(("\tran", "\tMy dog ran"))] == [
        "S\tMy dog ran",
        "subject\tMy dog ran",
        "VP\tran",
        "tok\tran",
    ]
    assert sorted(int(line[6:]) for line in lines if line.startswith("index")) == [1, 1, 1, 1, 3]


def test_what_java_saved_comes_back(saved):
    folder, documents = saved
    for name, document in documents.items():
        back = read_one(folder / f"{name}.xmi")
        if name == "foreign":  # Java renumbers, and gives every number feature a value
            assert set(covered(back, "uima").values()) >= set(covered(document, "uima").values())
        else:
            assert canonical(back, headers=True) == canonical(document, headers=True), name
