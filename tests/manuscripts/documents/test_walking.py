import pytest

import exactsub as es


def test_parts_come_in_reading_order(read):
    found = read(
        r"""\documentclass{article}\title{On $t$}
% exactsub: assume x > 0
\begin{document}
\section*{The $n$th}
\emph{Let} $a = 1$\footnote{or \(b\)}, by~\eqref{e}\label{a_b}, % no $c$
% nor a paragraph
so that \[ a = b \] holds.

\begin{itemize}\item[(i)] \ensuremath{c} \item \begin{math}d\end{math}\end{itemize}
\end{document} $e$"""
    )
    assert found.outline == [
        *[("assume", "x > 0"), "HEADING", "The", "$n$", "th", "PARAGRAPH", "Let", "$a=1$", "or", "$b$"],
        *[r", by \ref, so that", ["a=b"], "holds.", "PARAGRAPH", "BEGIN itemize", "ITEM", "(i)", "$c$"],
        *["ITEM", "$d$", "END itemize"],
    ]
    assert found.lines == [2, 4, 5, 5, 7, 9, 9]
    assert found.warnings == []


@pytest.mark.parametrize(
    ("text", "outline"),
    [
        (r"$a$$b$ \$5", ["$a$", "$b$", "$5"]),
        (r"$a \text{ if $b$}$", [r"$a\text{if$b$}$"]),
        (r"a \\[2pt] b \verb|$| \url{x%y} $c$", ["a b", "$c$"]),
        (
            r"\begin{tabular}{c|c} $a$ & $b$ \\ $c$ \end{tabular}",
            ["BEGIN tabular", "$a$", "PARAGRAPH", "$b$", "PARAGRAPH", "$c$", "END tabular"],
        ),
        (
            r"\begin{frame}[fragile]{Title}\begin{itemize}[<+->]\item<2-> \alert<3>{$a$}\pause"
            r"\only<2>{\[ b \]}\end{itemize}\end{frame}",
            ["BEGIN frame", "Title", "PARAGRAPH", "BEGIN itemize", "ITEM", "$a$", ["b"]]
            + ["END itemize", "END frame"],
        ),
    ],
)
def test_prose_and_inline_mathematics(read, text, outline):
    assert read(text).outline == outline


def test_a_directive_stands_before_its_display_and_displaces_no_annotation(read):
    found = read(
        "% exactsub: skip\n% exactsub: reset\n\\[ a % exactsub: assume a > 0\n\\] % exactsub: process Z k=2\n"
        "\\[ b \\] % a remark\n% exactsub: k=3\n"
        "\\begin{align} c \\\\ % exactsub: k=4\n d \\\\\n e % exactsub: k=5\n\\end{align}"
    )
    assert found.outline[:4] == [("reset", ""), ("assume", "a > 0"), ("process", "Z k=2"), ["a"]]
    assert found.annotations == ["skip", None, "k=4", "k=3", "k=5"]


@pytest.mark.parametrize("stray", ["$", "$$", r"\[", r"\(", r"\begin{tikzpicture}"])
def test_a_stray_delimiter_swallows_nothing(read, stray):
    found = read(f"one\n{stray} two\n\nthree $a$ \\[ b \\] $$ c $$")
    assert found.outline[-3:] == ["$a$", ["b"], ["c"]]
    (warning,) = found.warnings
    assert "paper.tex:2" in warning and "never closed" in warning


def test_an_unclosed_equation_is_not_closed_by_the_next(read):
    with pytest.raises(es.InvalidInput, match="paper.tex:1: this equation is never closed"):
        read("\\begin{equation} a\n\\begin{equation} b \\end{equation}")


def test_what_is_left_out_is_counted(read):
    found = read(
        r"""\begin{odd} a = b \end{odd} \begin{odd} x^2 = 1 \text{ if $y$} \end{odd}
\begin{claim}[name=x] So $a = b$, in file_name. \end{claim}
\begin{tikzpicture}\node{$c$};\end{tikzpicture} \tikz{\draw (0,0);} \[\begin{tikzcd} A \end{tikzcd}\]"""
    )
    assert found.rows == [] and "$c$" not in found.outline
    environment, pictures = found.warnings
    assert "odd is not known" in environment and "2 places" in environment
    assert "paper.tex:3" in pictures and "2 pictures" in pictures


def test_a_file_without_mathematics_says_so(read):
    assert "no mathematics was found" in read("").warnings[0]


def test_the_source_line_is_as_written(read):
    found = read("\\def\\a{1}\n$\\a$ % why")
    (origin,) = found.origins
    assert found.document.source_line(origin) == "$\\a$ % why"
    assert found.document.source_line(origin._replace(line=9)) == ""
