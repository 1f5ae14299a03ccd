import pytest

from exactsub.paper.installing import install
from exactsub.support.errors import InvalidInput


def test_a_failure_while_writing_replaces_nothing(tmp_path):
    (tmp_path / "report.md").write_text("earlier")
    (tmp_path / "figures").write_text("a file in the folder's place")
    with pytest.raises(InvalidInput):
        install(tmp_path, {"report.md": b"new", "figures/fit.png": b"new"})
    assert (tmp_path / "report.md").read_text() == "earlier" and len(list(tmp_path.iterdir())) == 2
