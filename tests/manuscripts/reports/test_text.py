from dataclasses import replace

import pytest

import exactsub as es


def report(*claims, warnings=(), unchecked_inline=0):
    return es.ManuscriptReport(claims, warnings, unchecked_inline)


def test_a_whole_report(claim, link):
    slip = link(
        "refuted",
        9,
        "(1+x)^2",
        "1+3x+x^2",
        detail="at x = 1 it gives 5, not 4",
        edit=es.Edit("3", "2", "1+2x+x^2"),
        assuming=("real x", "q = 1 - p"),
    )
    found = report(
        claim(link("proved", 2, assuming=("0 < s < 1",)), number=1),
        claim(link("not-checked", 3, reason="has other roots", detail="x = 0 is lost")),
        claim(link("suspect", 5, reason="one edit makes it true"), inline=True, cell=2),
        claim(link("proved", 6), link("not-checked", 7, reason="unknown notation")),
        claim(link("proved", 8), slip, number=2, excerpt="  &= 1+3x+x^2"),
        claim(link("refuted", 11, inherits="m.tex:9")),
        warnings=("part.tex was not found",),
        unchecked_inline=4,
    )
    assert str(found).splitlines() == [
        "m.tex:9: refuted (2)",
        "  source: &= 1+3x+x^2",
        "  link: (1+x)^2 = 1+3x+x^2",
        "  found: at x = 1 it gives 5, not 4",
        "  edit: write 2 for 3, which gives 1+2x+x^2",
        "  assuming: real x; q = 1 - p",
        "  carried on at: m.tex:11",
        "",
        "m.tex:5: suspect [inline, cell 2]: one edit makes it true",
        "  link: a = b",
        "",
        "m.tex:3: note: has other roots",
        "  link: a = b",
        "  found: x = 0 is lost",
        "",
        "m.tex:2: proved (1): assuming 0 < s < 1",
        "",
        "warning: part.tex was not found",
        "",
        "5 equations: 1 proved, 2 not-checked (1 partly proved), 2 refuted",
        "  1 not checked: has other roots",
        "  1 not checked: unknown notation",
        "5 inline chains: 0 proved, 4 not-checked, 1 suspect, 0 refuted",
        "refuted in m.tex: line 9 (2)",
        "suspect in m.tex: line 5",
        "note in m.tex: line 3",
    ]
    assert "m.tex:7: not-checked: unknown notation" in found.text(all=True).splitlines()
    assert (len(found.refuted), len(found.suspect)) == (2, 1)


def test_the_heir_of_an_heir_stands_under_the_first_slip(claim, link):
    heirs = [claim(link("proved", 2, inherits="m.tex:1")), claim(link("suspect", 3, inherits="m.tex:2"))]
    text = str(report(claim(link("suspect", 1)), *heirs))
    assert "carried on at: m.tex:2, m.tex:3" in text and "m.tex:3: suspect" not in text


@pytest.mark.parametrize("first", ["suspect", "proved"])
def test_a_refutation_is_never_hidden_under_something_milder(claim, link, first):
    text = str(report(claim(link(first, 1)), claim(link("refuted", 2, inherits="m.tex:1"))))
    assert text.startswith("m.tex:2: refuted") and "inherits from: m.tex:1" in text


def test_each_failing_link_is_shown_but_not_with_the_source_of_another(claim, link):
    text = str(report(claim(link("suspect", 1), link("refuted", 2), excerpt="second")))
    refuted, suspect, _ = text.split("\n\n")
    assert "source: second" in refuted and suspect == "m.tex:1: suspect\n  link: a = b"


def test_a_verdict_that_no_link_has(claim, link):
    whole = replace(claim(link("proved")), verdict=es.VerdictKind.SUSPECT, reason="unbalanced", excerpt="(a")
    assert str(report(whole)).startswith("m.tex:1: suspect: unbalanced\n  source: (a\n")


def test_a_correction_is_only_for_a_refuted_equation(claim, link):
    outcome = es.verify("p^5", "p^6")
    assert "correct: p**6" in str(report(claim(link("refuted", outcome=outcome))))
    assert "correct" not in str(report(claim(link("suspect", outcome=outcome))))
    assert "correct" not in str(report(claim(link("refuted", outcome=es.prove("p < p^2")))))


@pytest.mark.parametrize(("before", "after"), [(0, 200), (200, 200), (200, 0)])
def test_a_long_line_is_cut_around_the_formula(claim, link, before, after):
    line = "word " * before + r"$\half + y = 17y$" + " more" * after
    text = str(report(claim(link("suspect", left=r"\frac12 + y", right="17y"), excerpt=line)))
    source = text.splitlines()[1]
    assert r"$\half + y = 17y$" in source and len(source) < 200
    assert source.count("[...]") == bool(before) + bool(after)


def test_control_characters_are_spelt_out(claim, link):
    bad = "a\x1b[2J\r\n\x9b\u202e"
    fields = {"left": bad, "file": bad, "detail": bad, "reason": bad, "assuming": (bad,)}
    verdicts = ("refuted", "proved", "not-checked")
    claims = [claim(link(verdict, **fields), number=bad, excerpt=bad) for verdict in verdicts]
    found = report(*claims, warnings=(bad,))
    for text in (found.text(all=True), found.summary(), *map(str, claims)):
        assert text.replace("\n", "").isprintable() and "a<U+001B>[2J" in text
