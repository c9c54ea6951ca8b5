import shutil

import pytest

from tests.support import EXAMPLES


@pytest.fixture
def corpus(tmp_path):
    """A copy of the example corpus, to damage."""
    return shutil.copytree(EXAMPLES, tmp_path / "corpus")
