import pytest

import exactsub as es


def document(body, preamble=""):
    return f"\\documentclass{{article}}{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"


@pytest.mark.parametrize(
    ("definitions", "use", "expanded"),
    [
        (r"\def\a{x+1}\def\b{12}", r"\frac\a\b", r"\frac{x+1}{12}"),
        (r"\def\a{x+1}\let\f\frac", r"\f1\a", r"\frac{1}{x+1}"),
        (r"\def\half{\frac12}", r"x^\half y", r"x^\frac12y"),
        (r"\def\n{12}", r"x^\n", r"x^{1}2"),
        (r"\newcommand{\sq}[1]{#1^2}\def\s{\sq}", r"\s{y}", "y^2"),
        (r"\newcommand\g[2][k]{#1#2}", r"\g a \g[{]}]b", "ka{]}b"),
        (r"\def\pair(#1,#2){#2-#1}", r"\pair(a,b) \pair c", r"b-a\pairc"),
        (r"\let\old\phi \let\phi\varphi \let\varphi\old", r"\phi\varphi", r"\varphi\phi"),
        (r"\def\a{1}\let\b=\a\def\a{2}", r"\a+\b", "2+1"),
        (r"\DeclareMathOperator*{\am}{am}", r"\am x", r"\operatorname{am}x"),
        (r"\DeclarePairedDelimiter\abs{|}{|}", r"\abs*{x}\abs[\big]{y}", r"\left|x\right|\left|y\right|"),
        (r"\NewDocumentCommand\E{s o m}{E\IfValueT{#2}{_#2}(#3)}", r"\E{x}\E*[n]{y}", "E(x)E_n(y)"),
        (r"\makeatletter\def\x@y{1}\def\v{\@ifstar{2}{\x@y}}\makeatother", r"\v+\v*", "1+2"),
        (r"\newif\ifa\atrue\ifa\def\v{1}\else\def\v{2}\fi", r"\v\iff\ifa3\else4\fi", r"1\iff3"),
        (r"\ifx\v\undefined\def\v{1}\fi\ifx\v\undefined\def\v{2}\fi", r"\v", "1"),
        (r"\iffalse\ifnum1=1 \else\fi\def\v{1}\else\def\v{2}\fi", r"\v", "2"),
        (r"\def\v{1}{\def\v{2}}\begin{proof}\def\v{3}\end{proof}", r"\v", "1"),
        (r"\def\v{1}{\global\def\v{2}}", r"\v", "2"),
        (r"\newcommand\R{\ensuremath{r}\xspace}", r"\R", "r"),
        (r"\def\v#1{\ifnum#1>0 a\fi}", r"\v{1}", r"\v{1}"),
        (
            r"\newenvironment{m}{(\begin{matrix}}{\end{matrix})}",
            r"\begin{m}1\end{m}",
            r"(\begin{matrix}1\end{matrix})",
        ),
    ],
)
def test_macros_mean_what_tex_makes_of_them(read, definitions, use, expanded):
    assert read(rf"{definitions} \[ {use} \]").texts == [expanded]


@pytest.mark.parametrize(
    "text",
    [
        r"\def\be{\begin{equation}}\def\ee{\end{equation}} \be a \ee",
        r"\def\eq#1\qe{\begin{equation}#1\end{equation}} \eq a \qe",
        r"\newenvironment{e}[1]{\equation}{\endequation} \begin{e}{x} a \end{e}",
        r"\NewEnviron{e}{\begin{align}\BODY\end{align}} \begin{e} a \end{e}",
    ],
)
def test_macros_that_open_and_close_displays(read, text):
    found = read(text)
    assert (found.texts, found.numbers) == (["a"], [1])


def test_an_argument_keeps_its_own_lines(read):
    assert read("\\newcommand\\s[1]{$a$\n#1}\n\\s{\n$b$\n$c$}\n$d$").lines == [3, 4, 5, 6]


def test_a_definition_in_a_comment_may_use_macros(read):
    assert read("\\def\\h{H}\n% exactsub: define \\h(x) = x\n$a$").outline[0] == ("define", "H(x) = x")


def test_imports_and_subfiles(read):
    found = read(
        document(
            r"\def\d{a}\subimport*{\d/}{one}\import{c}{four}\subfile{d/five}\input{gone}\input{bin}\[7\]"
        ),
        others={
            "a/one.tex": r"\[1\]\subinputfrom{b/}{two}",
            "a/b/two.tex": r"\[2\]\input{three}",
            "a/b/three.tex": r"\[3\]",
            "three.tex": r"\[0\]",
            "c/four.tex": r"\[4\]\endinput\[0\]",
            "d/five.tex": document(r"\[5\]\input{six}", r"\def\d{b}"),
            "d/six.tex": r"\[6\]",
            "bin.tex": bytes(range(256)),
        },
    )
    assert found.texts == list("1234567")
    assert found.origins[4].file.endswith("five.tex") and found.lines[4] == 3
    assert "gone was not found" in found.warnings[0] and "not a text file" in found.warnings[1]


def test_a_subfile_alone_takes_the_main_preamble(read):
    text = r"\documentclass[../main.tex]{subfiles}\begin{document}\[\v\]\end{document}"
    assert read(text, "a/part.tex", {"main.tex": document(r"\[0\]", r"\def\v{1}")}).texts == ["1"]


def test_a_subfile_does_not_end_a_main_file_without_a_class(read):
    assert read(r"\[1\]\subfile{a}\[3\]", others={"a.tex": document(r"\[2\]")}).texts == list("123")


def test_local_packages_and_classes(read):
    found = read(
        r"\documentclass{own}\usepackage{amsmath,bad,lib/gone}\begin{document}\chapter{A}\section{B}"
        r"\begin{equation}\v+\sum\end{equation} \x $a$\end{document}",
        others={
            "own.cls": r"\LoadClass{report}\RequirePackage{inner}\def\sum{\sum@}"
            r"\numberwithin{equation}{section}",
            "inner.sty": r"\RequirePackage{inner}\def\@v{1}\def\v{\@v}\def\x{\y\y}\def\y{\x\x} $$",
            "bad.sty": bytes(range(256)),
        },
    )
    assert (found.texts, found.numbers, found.outline[-1]) == ([r"1+\sum"], ["1.1.1"], "$a$")
    unread, missing, endless = found.warnings
    assert "bad.sty was not read" in unread and "lib/gone" in missing and "without end" in endless


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (r"\ifodd\value{page} \[a\] \else \[b\] \fi", "both branches"),
        (r"\def\m{\loop\[a\]\repeat} \m $b$", r"\m cannot be expanded"),
    ],
)
def test_what_only_tex_knows_gets_a_warning(read, text, warning):
    assert warning in read(text).warnings[0]


def test_a_macro_that_doubles_its_argument_is_stopped(read):
    with pytest.raises(es.InvalidInput, match="without end"):
        read(r"\def\a#1{\b{#1#1}}\def\b#1{\a{#1#1}}\a{" + "x" * 1000 + "}")


@pytest.mark.parametrize(("options", "value"), [("", "1"), ("[b]", "2")])
def test_only_the_chosen_options_of_a_package_run(read, options, value):
    package = r"""\DeclareOption{a}{\def\v{1}}\DeclareOption{b}{\def\v{2}}\DeclareOption*{\def\v{3}}
    \ExecuteOptions{a}\ProcessOptions\relax\input{size10.clo}"""
    found = read(document(r"\[\v\]", rf"\usepackage{options}{{own}}"), others={"own.sty": package})
    assert (found.texts, found.warnings) == ([value], [])


def test_an_exponent_from_a_macro_does_not_run_into_a_digit(read):
    assert read(r"\def\s{^2}\[x\s3\]").rows[0].text == "x^2 3"
