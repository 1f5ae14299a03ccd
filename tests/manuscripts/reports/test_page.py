import base64
import hashlib
import re
from html.parser import HTMLParser

import pytest

import exactsub as es
from exactsub.manuscripts.reports.typesetting import typeset


class Page(HTMLParser):
    def __init__(self, *claims, warnings=()):
        super().__init__()
        self.tags, self.text = [], ""
        self.source = es.ManuscriptReport(claims, warnings).html()
        self.feed(self.source)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def all(self, wanted, attribute):
        return [found[attribute] for tag, found in self.tags if tag == wanted and attribute in found]


def test_problems_come_first_and_each_other_kind_can_be_hidden(claim, link):
    page = Page(
        claim(link("proved", 1)),
        claim(link("proved", 2), link("not-checked", 2)),
        claim(link("not-checked", 3, reason="has other roots")),
        claim(link("suspect", 4)),
        claim(link("suspect", 5), link("refuted", 6)),
        claim(link("refuted", 7, inherits="m.tex:6")),
        *(claim(link(kind, 8)) for kind in ("not-checked", "undecided", "numeric-agreement", "definition")),
    )
    kinds = page.all("article", "class")
    assert kinds[:6] == ["refuted", "suspect", "note", "proved", "partly-proved", "inherited"]
    assert "2 problems: 1 refuted, 1 suspect" in page.text
    assert sorted(page.all("input", "id")) == sorted(f"show-{kind}" for kind in kinds[3:])
    assert all(f"#show-{kind}:not(:checked)) > .{kind}" in page.source for kind in kinds[3:])


def test_the_policy_allows_the_style_sheet_and_nothing_else():
    page = Page()
    css = re.search("<style>(.*)</style>", page.source, re.DOTALL)[1]
    digest = base64.b64encode(hashlib.sha256(css.encode()).digest()).decode()
    assert page.all("meta", "content")[0].startswith(f"default-src 'none'; style-src 'sha256-{digest}';")
    assert "url(" not in css and page.source.isascii()


@pytest.mark.parametrize(
    "text",
    [
        r"\text{<script>x</script>}",
        r"\text{&#x3C;script&#x3E;}",
        "</math><img src=x>",
        r"\href{page.html}{x}",
        r"\style{position:fixed}{x} \class{fake}{x}",
        r"\color{white}{x} \colorbox{red}{x} \rule{900em}{900em} \hspace{900em}",
        r"\unicode{x1B} \unicode{xD800} \unicode{<b>} \operatorname{<b>}",
        '"><b title="',
        "\x00\x1b\u202e",
    ],
)
def test_users_text_stays_text(claim, link, text):
    fields = {"left": text, "right": text, "file": text, "detail": text, "reason": text, "assuming": (text,)}
    links = [link(kind, edit=es.Edit(text, text, text), **fields) for kind in ("refuted", "proved")]
    page = Page(*(claim(each, number=text, latex=text, excerpt=text) for each in links), warnings=(text,))
    names = {name for tag, attributes in page.tags for name in (tag, *attributes)}
    assert not names & {"script", "img", "b", "href", "src", "mathcolor", "mathbackground", "width"}
    assert not any("style" in attributes or "fake" in attributes.values() for _, attributes in page.tags)
    assert page.text.replace("\n", "").replace("\xa0", "").isprintable()


@pytest.mark.parametrize(
    ("latex", "shown"),
    [
        (r"a &= b \label{x} \nonumber \\[2pt] &= c \tag*{z} \\", "a=b=c"),
        ("a % remark\n = 5\\%", "a=5%"),
        (r"a = \left( b \\ + c \right)", "a=(b+c)"),
        (r"\left[ a \right. \\ \left. b", "[ab"),
        (r"(a + b = c", "(a+b=c"),
        (r"a \\ \intertext{so $x^2$ is} b", "asox2isb"),
        (r"\begin{aligned} a &= b \\ &= c \end{aligned}.", "a=b=c."),
        (r"f = \begin{dcases} 1 & x < 0 \\ 2 & \text{if {\bf not}} \end{dcases}", "f={1x<02ifnot"),
        (r"\mathbb{E} \mathbb{R} \mathcal{F} \mathbf{x} \mathfrak{R} \mathds{1}", "𝔼ℝℱ𝐱ℜ𝟙"),
        (r"\binom{n_{1}}{k}^2 \binom nk^3", "(n1k)2(nk)3"),
        (r"\begin{pmatrix} a & b \\ c & d \end{pmatrix}^n", "(abcd)n"),
        (r"\mine{x}", r"\minex"),
    ],
)
def test_what_authors_write_is_typeset(latex, shown):
    formula = typeset(latex)
    assert formula.find("math") is not None
    assert "".join("".join(formula.itertext()).split()) == shown


@pytest.mark.parametrize(
    "latex", [r"\frac{a}{b", "a}{b", "x^2^3", r"\frac{a}", r"\def\a{\a\a}\a", "{" * 900 + "}" * 900]
)
def test_what_cannot_be_typeset_is_shown_as_source(latex):
    formula = typeset(latex)
    assert (formula.tag, formula.text) == ("code", latex)


def test_the_row_of_the_failing_link_is_marked_unless_it_is_in_doubt():
    def marks(piece):
        return [row.get("class") for row in typeset(r"a &= b \\ &= c+1 \\ &= b", (piece,)).iter("mtr")]

    assert marks("= c + 1") == [None, "marked", None]
    assert marks("= b") == [None, None, None]


def test_limits_stand_below_a_sum_but_beside_an_integral():
    tags = [element.tag for element in typeset(r"\left( \lim_n \sum_a^b \int_0^1 x \right)").iter()]
    assert [tag for tag in tags if tag.startswith(("munder", "msub"))] == ["munder", "munderover", "msubsup"]


def test_a_line_can_break_at_signs_outside_brackets():
    assert ["".join(piece.itertext()) for piece in typeset("a = -b + (c + d)")] == ["a", "=−b", "+(c+d)"]
