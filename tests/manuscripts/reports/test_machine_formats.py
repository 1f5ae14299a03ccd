import csv
import io
import json

import exactsub as es
from exactsub.manuscripts.reports.github import write_annotations
from exactsub.manuscripts.reports.table import write_csv


def test_json_has_the_links_and_the_keys_of_the_outcome(claim, link):
    slip = link("refuted", 4, outcome=es.verify("p^5", "p^6"), edit=es.Edit("5", "6", "p^6"), assuming=("A",))
    report = es.ManuscriptReport((claim(link("proved", 3), slip, latex="a = b"),), (), 7)
    found = json.loads(json.dumps(report.as_json()))
    (record,) = found["claims"]
    assert [(each["line"], each["verdict"]) for each in record["links"]] == [(3, "proved"), (4, "refuted")]
    assert record["links"][1]["edit"] == {"old": "5", "new": "6", "side": "p^6"}
    assert (record["assuming"], record["correction"], record["latex"]) == (["A"], "p**6", "a = b")
    assert found["unchecked_inline"] == 7


def test_the_verdict_in_json_is_the_checkers_not_the_provers(claim, link):
    record = claim(link("suspect", outcome=es.verify("p^5", "p^6"))).as_json()
    assert (record["verdict"], record["links"][0]["verdict"]) == ("suspect", "suspect")


def test_csv_keeps_its_columns_and_holds_no_formula(claim, link):
    record = claim(link("suspect", file="@m.tex", detail="-1\x1b", assuming=("+x",)), number="=1+1")
    header, row = csv.reader(io.StringIO(write_csv(es.ManuscriptReport((record,), ()))))
    assert header[:6] == ["file", "line", "equation", "verdict", "reason", "detail"]
    assert row == ["'@m.tex", "1", "'=1+1", "suspect", "", "'-1<U+001B>", "'+x", "", "false", ""]
    assert len(header) == len(row)


def test_annotations(claim, link, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    claims = (
        claim(link("proved", 1)),
        claim(link("not-checked", 2, reason="has other roots")),
        claim(link("suspect", 3)),
        claim(link("refuted", 4, file=str(tmp_path / "part" / "m.tex"), detail="no"), number=7),
    )
    assert write_annotations(es.ManuscriptReport(claims, ("lost",))).splitlines() == [
        "::error file=part/m.tex,line=4,title=exactsub%3A refuted (7)::link: a = b%0Afound: no",
        "::warning file=m.tex,line=3,title=exactsub%3A suspect::link: a = b",
        "::notice file=m.tex,line=2,title=exactsub%3A note::has other roots%0Alink: a = b",
        "::warning title=exactsub::lost",
        "4 equations: 1 proved, 1 not-checked, 1 suspect, 1 refuted",
    ]


def test_users_text_starts_no_command_and_sets_no_property(claim, link):
    bad = "a,line=9::%0A\r\n::notice::b"
    record = claim(link("refuted", file=bad, detail=bad), number=bad, excerpt=bad)
    error, warning, _ = write_annotations(es.ManuscriptReport((record,), (bad,))).splitlines()
    _, properties, message = error.split("::", 2)
    assert [each.partition("=")[0] for each in properties.split(",")] == ["error file", "line", "title"]
    assert "%250A" in message and "%250A" in warning
