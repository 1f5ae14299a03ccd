"""Blank out what prints nothing, or only changes the look. Each character that is left keeps its place."""

import re

from exactsub.manuscripts.documents.tex_arguments import argument, optional_argument

_WITH_ARGUMENT = re.compile(
    r"\\(label|tag\*?|[hv]?phantom|color|textcolor|colorbox|footnote|vspace\*?|eqref|ref|index)(?![A-Za-z])"
)
_ALONE = re.compile(
    r"\\(nonumber|notag|(display|text|script)style|footnotesize|scriptsize|small|large|Large|normalsize"
    r"|displaybreak|allowbreak|qedhere|qed|footnotemark|limits|nolimits|boxed|mathop|mathrel|mathbin|smash"
    r"|ensuremath|xspace|nobreak|hfill|lefteqn|MoveEqLeft|math[clr]lap|shove(left|right)|relax|protect"
    r"|IEEE(no|yes)(sub)?number)(?![A-Za-z])"
    r"|\\(begin|end)\s*\{(split|aligned|gathered|multlined)\}"
    r"|\\(left|right|middle|[Bb]igg?[lrm]?)(?=\s*([()\[\]]|\\[{}]|\\[lr](brace|brack|floor|ceil|angle)))"
    r"|\\!|\^\{\s+\}"  # the last is what a macro leaves of an exponent that was not given
)
_RESPELLED = {r"\hdots": r"\ldots"}


def without_layout(text: str) -> str:
    position = 0
    while match := _WITH_ARGUMENT.search(text, position):
        _, after_option = optional_argument(text, match.end())
        _, position = argument(text, after_option)
        text = text[: match.start()] + " " * (position - match.start()) + text[position:]
    for old, new in _RESPELLED.items():
        text = text.replace(old, new)
    # A row's end comes first, so that its second backslash starts no command.
    return re.sub(rf"(?P<kept>\\\\)|{_ALONE.pattern}", lambda x: x["kept"] or " " * len(x[0]), text)
