import pytest

import exactsub as es
from exactsub.support.files import decode, write_whole


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "latin-1"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_every_usual_encoding_gives_the_same_text(encoding, newline):
    assert decode(f"Nuño{newline}a -> b{newline}".encode(encoding), "file") == "Nuño\na -> b\n"


@pytest.mark.parametrize("data", [b"\x89PNG\0\0\0\0\0", b"one stray byte is no UTF-16\0"])
def test_binary_data_is_refused(data):
    with pytest.raises(es.InvalidInput, match="not a text file"):
        decode(data, "file")


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "result"
    path.write_text("old")

    def until_full(content):
        yield "half"
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("exactsub.support.files.blocks", until_full)
    with pytest.raises(es.InvalidInput, match="No space"):
        write_whole(path, "new")
    assert [(x.name, x.read_text()) for x in tmp_path.iterdir()] == [("result", "old")]


HUGE = [
    ("distribution", {"i": 11}),
    ("distribution", {"i": 10**30}),
    ("distribution", {"i": 40, "p": "9/10"}),
    ("distribution", {"i": 40, "p": "9/10", "digits": 10}),
    ("probability", {"i": 1000, "p": "9/10", "x": 1}),
    ("probability", {"i": 10**9, "p": "9/10", "x": 1, "digits": 5}),
    ("matrix", {"i": 14}),
    ("entropy", {"i": 12}),
    ("entropy", {"i": 25, "p": "9/10"}),
    ("entropy", {"i": 10**7, "p": "1/2", "digits": 5}),
    ("moment", {"m": 10**6}),
    ("mean", {"i": 10**12, "p": "9/10"}),
    ("mean", {"i": 10**12}),
    ("words", {"i": 7}),
    ("words", {"i": 70, "p": 1}),
    ("run-lengths", {"i": 20}),
    ("joint-distribution", {"i": 20}),
    ("frequencies", {"m": 10**6}),
    ("variance-maximum-series", {"m": 10**4}),
    ("variance-maximum", {"i": 5, "digits": 10**9}),
]


@pytest.mark.parametrize(("name", "arguments"), HUGE)
def test_huge_jobs_are_refused_with_an_estimate(name, arguments):
    arguments = dict(arguments)
    with pytest.raises(es.TooLarge, match=r"needs (about|over) .*(--max-|this computer)"):
        es.Percolation(2, arguments.pop("p", es.p)).derive(name, **arguments)


def test_limits_can_be_changed_and_are_restored():
    model = es.Percolation(2)
    with es.limits(memory="1kB"), pytest.raises(es.TooLarge, match="--digits"):
        model.distribution(5)
    assert len(model.distribution(5)) == 33
    with es.limits(memory="1e30"), pytest.raises(es.TooLarge, match="this computer has"):
        model.distribution(20)
