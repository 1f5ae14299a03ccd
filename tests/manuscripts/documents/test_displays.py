import pytest


def environment(name, body, arguments=""):
    return rf"\begin{{{name}}}{arguments} {body} \end{{{name}}}"


EQUATION = environment("equation", "z")


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        (environment("align", r"a \\ b \notag \\"), [1, None, 3]),
        (environment("flalign*", r"a \tag{A} \\ b"), ["A", None, 1]),
        (environment("xalignat", r"a \\ b", "{2}"), [1, 2, 3]),
        (environment("xxalignat", r"a \\ b", "{2}"), [None, None, 1]),
        (environment("multline", r"a \\ b"), [1, 1, 2]),
        (environment("align*", r"a \stepcounter{equation}\tag{\theequation}"), [1, 2]),
        (environment("empheq", r"a \\ b", r"[left={[}]{alignat=2}"), [1, 2, 3]),
        (environment("numcases", r"a & b \\ c & d", "{f=}"), [1, 3]),
        (environment("subnumcases", r"a & b \\ c & d", "{f=}"), ["1a", 2]),
        (environment("dgroup", environment("dmath", "a") * 2), ["1a", "1b", 2]),
        (environment("dmath", "a", "[number={7}]"), ["7", 1]),
        (r"$$ a \eqno(3.1) $$", ["3.1", 1]),
        (
            environment(
                "IEEEeqnarray", r"a \IEEEnonumber \\ b \IEEEyesnumber\IEEEyessubnumber* \\ c", "{rCl}"
            ),
            [None, "1a", "1b", 2],
        ),
        (environment("IEEEeqnarray*", r"a \\ b \IEEEyesnumber", "{rCl}"), [None, 1, 2]),
        (r"\documentclass{report}", [1]),
        (r"\documentclass{report}\chapter{A}\chapter*{B}", ["1.1"]),
        (r"\documentclass{book}\frontmatter\chapter{A}\mainmatter\chapter{B}", ["1.1"]),
        (r"\numberwithin{equation}{section}", ["0.1"]),
        (r"\numberwithin{equation}{subsection}\section{A}\subsection{B}\subsection{C}", ["1.2.1"]),
    ],
)
def test_numbers_are_those_that_latex_prints(read, text, numbers):
    assert read(text + EQUATION).numbers == numbers


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (environment("IEEEeqnarray", r"a &=& b \IEEEnonumber \\ &=& c", "[x]{rCl}"), ["a&=&b", "&=&c"]),
        (environment("align", r"a \\[1ex] \intertext{so $x$} b"), ["a", r"\intertext{so$x$}b"]),
        (environment("numcases", r"a \\ b", "{f=}"), [r"f=\begin{cases}a\\b\end{cases}"]),
        (r"\[ \begin{array}{rcl} a &=& b \\ && + c \end{array}. \]", ["a&=&b", "&&+c."]),
        (
            r"\[ \begin{IEEEeqnarraybox}[][c]{rCl} a &=& b \\ &=& c \end{IEEEeqnarraybox} \]",
            ["a&=&b", "&=&c"],
        ),
        (r"$$ \eqalign{ a &= b \cr &= c \cr} $$", ["a&=b", "&=c"]),
        (r"\[ \begin{alignedat}{2} a \\ b \end{alignedat} \]", [r"\begin{aligned}a", r"b\end{aligned}"]),
        (r"\[ \begin{array}{cc} 1 & 2 \\ 3 & 4 \end{array} \]", [r"\begin{array}{cc}1&2\\3&4\end{array}"]),
        (r"\[ f = \begin{cases} a=1 \\ b=2 \end{cases} \]", [r"f=\begin{cases}a=1\\b=2\end{cases}"]),
        (
            environment("align*", r"a &= \alert<2>{b} \pause \\ \uncover<3->{&= c \\ &= d}"),
            ["a&=b", "&=c", "&=d"],
        ),
        (r"\[ a = b \only<2->{+ c} \onslide<3-> + x^\alert{12} \]", ["a=b+c+x^{12}"]),
        (r"\[ a = \only<1>{b}\only<2>{c} \]", ["a=b", "a=c"]),
        (r"\[ a = \only<+>{b}\only<+>{c} \]", ["a=b", "a=c"]),
        (r"\[ a = \alt<2>{c}{b} \]", ["a=b", "a=c"]),
        (r"\[ \scalebox{0.9}{$a = b$} \\ \resizebox{\hsize}{!}{ $= c$ } \]", ["a=b", "=c"]),
        (r"\[ \alert{a} < 2 > b \]", ["a<2>b"]),
    ],
)
def test_rows(read, text, rows):
    assert read(text).texts == rows
