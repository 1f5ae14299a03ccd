from itertools import permutations
from pathlib import Path

import pytest

import exactsub as es
from exactsub.manuscripts.reports.combining import combined_report


@pytest.mark.parametrize("names", list(permutations(["book.tex", "part.tex", "chapter.tex"])))
def test_a_chapter_is_reported_as_part_of_its_book(claim, link, names):
    in_book = (claim(link("proved", file="part.tex")), claim(link("proved", file="chapter.tex")))
    alone = (claim(link("suspect", file="part.tex")), claim(link("suspect", file="chapter.tex")))
    reports = {
        "book.tex": es.ManuscriptReport(in_book, ("lost",), 5),
        "part.tex": es.ManuscriptReport(alone, ("no preamble",), 3),
        "chapter.tex": es.ManuscriptReport(alone[1:], ("no preamble",), 2),
    }
    assert combined_report(map(Path, names), lambda path: reports[path.name]) == reports["book.tex"]


def test_two_papers_that_share_a_file(claim, link):
    def check(path):
        claims = (claim(link("proved", file=path.name)), claim(link("proved", file="shared.tex")))
        return es.ManuscriptReport(claims, ("lost",), 1)

    report = combined_report([Path("a.tex"), Path("b.tex")], check)
    assert [each.file for each in report.claims] == ["a.tex", "shared.tex", "b.tex"]
    assert (report.warnings, report.unchecked_inline) == (("lost",), 2)


def test_two_spellings_of_a_path_are_one_file():
    report = combined_report([Path("a.md"), Path.cwd() / "a.md"], lambda _: es.ManuscriptReport((), (), 1))
    assert report.unchecked_inline == 1
