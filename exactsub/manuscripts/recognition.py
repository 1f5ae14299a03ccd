"""Read one side of an equation, giving the usual names, such as E(X_i^2), the values that the rule has."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from exactsub.catalogue.registry import lookup
from exactsub.catalogue.settings import make_request
from exactsub.manuscripts.latex_source import argument, group_end
from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.reading.reader import Reading, read
from exactsub.notation.reading.tokens import PLACEHOLDER
from exactsub.notation.symbols import i, p
from exactsub.notation.to_sympy import to_sympy
from exactsub.rules.rule import Rule, bernoulli
from exactsub.support.errors import FormulaError, NeedsIteration

EARLIER_EXTINCTION = sp.Symbol("earlier extinction")  # P(X_{i-1} = 0), from which the later ones follow
_FONT = r"\\(?:mathbb|mathrm|mathsf|mathcal|mathop|operatorname|text|textrm|mbox)"
_BOLD = r"(?:\{\s*\\bf\s+(%s)\s*\}|\\(?:bf|mathbf|boldsymbol|bm)\s*\{\s*(%s)\s*\}|\\(?:bf|mathbf)\s+(%s))"
_SPELLINGS = [
    (_BOLD % ("H", "H", "H"), r"\\vectorH "),
    (_BOLD % (("[XPEM]",) * 3), r" \1\2\3"),
    (
        _FONT
        + r"\s*\{\s*(E|P|V|Pr|Prob|Var|VAR|var)\s*\}"
        + r"|\\mathbb\s+([EPV])|\{\s*\\(?:rm|mathbb)\s+(E|P|Var)\s*\}",
        r" \1\2\3",
    ),
    (r"(?<![A-Za-z\\])(VAR|Var|var)(?![A-Za-z])", "V"),
    (r"\\Pr\b|\bProb\b|\bPr\b", " P"),
    (r"\\(?:left|right|[Bb]igg?[lr]?)\s*(?=[()\[\]])", ""),
]
_SPACE = r"(?:\s|\\[,;! ])*"
_HEAD = re.compile(r"\\(?:mu|sigma|phi)(?![A-Za-z])|\\[A-Za-z]+|p_c|p_\{c\}|[EVPHhDM]")
_VARIABLE = re.compile(r"X(?:\^(?P<before>\d|\{\d+\}))?\s*_\s*(?P<index>\w|\{[^{}]*\})")
_NAMED = {
    ("H", ""): "entropy",
    ("h", ""): "entropy-increment",
    ("D", ""): "dispersion",
    (r"\mu", ""): "mean",
    (r"\mu", "0"): "zeros-mean",
    (r"\mu", "10"): "ratio",
    (r"\sigma", "2"): "variance",
}
_DERIVATIVE = r"(?:d|\\partial|\\mathrm\{d\})" + _SPACE


@dataclass
class SideValue:
    reading: Reading
    named: bool  # it holds a quantity of the rule
    only_name: bool
    guessed: bool = False  # a name could well mean something else, so it must not refute

    @property
    def symbols(self) -> set[sp.Symbol]:
        return set(self.reading.value.free_symbols)


class Recogniser:
    def __init__(
        self,
        rule: Rule,
        settings: Mapping[str, Any],
        values: Mapping[sp.Symbol, sp.Expr],
        log_base: int | None = None,
        declared: Collection[str] = (),
    ) -> None:
        self.declared = declared
        self.rule, self.settings, self.values, self.log_base = rule, dict(settings), dict(values), log_base
        self.bound: dict[str, Any] = {}
        self.guessed = False

    def side(self, text: str) -> SideValue:
        self.bound, self.guessed = {}, False
        if any(ord(character) in PLACEHOLDER for character in text):
            raise FormulaError("a private character")
        for pattern, replacement in _SPELLINGS:
            text = re.sub(pattern, replacement, text)
        text = self._derivatives(self._names(text))
        reading = self._read(text)
        if self.bound:
            self._check_bindings(reading.tree)
        formula = tree.replaced(reading.tree, {x.name: from_sympy(value) for x, value in self.values.items()})
        if formula is not reading.tree:
            reading = replace(reading, tree=formula, value=to_sympy(formula))
        only_name = text.strip(" .\n") in self.bound
        return SideValue(reading, named=bool(self.bound), only_name=only_name, guessed=self.guessed)

    def _check_bindings(self, formula: tree.Node) -> None:
        """The quantities have their values put in already, so no sum or derivative can vary those."""
        fixed = {x.name for x in self.values}
        if EARLIER_EXTINCTION.name in formula.free_names:
            fixed |= {"i", *map(str, self.rule.symbols)}
        for node in tree.walk(formula):
            if isinstance(node, tree.OverRange | tree.Derivative | tree.At):
                name = node.index if isinstance(node, tree.OverRange) else node.variable
                if name in fixed:
                    raise FormulaError(
                        f"it varies {name} in a quantity that has no closed form in {name} here"
                    )

    def _read(self, text: str) -> Reading:
        bound = {mark: from_sympy(sp.sympify(value, strict=True)) for mark, value in self.bound.items()}
        return read(text, "latex", [*map(str, self.rule.parameters), *self.declared], self.log_base, bound)

    def _bind(self, value: Any) -> str:
        self.bound[mark := chr(PLACEHOLDER[len(self.bound)])] = value
        return mark

    def _derivatives(self, text: str) -> str:
        mark, below = "([\U000f0000-\U000ffffd])", rf"\}}\s*\{{\s*{_DERIVATIVE}p\s*\}}"
        pattern = rf"\\frac\s*\{{\s*{_DERIVATIVE}(?:{mark}\s*{below}|{below}{_SPACE}{mark}(?={_SPACE}\.?$))"
        if p in self.values:
            return text
        return re.sub(pattern, lambda m: self._bind(self.bound[m[1] or m[2]].diff(p)), text)

    def _names(self, text: str) -> str:
        position = 0
        while match := _HEAD.search(text, position):
            position = match.end()
            if found := self._name(match[0], text, position):
                text = text[: match.start()] + self._bind(found[0]) + text[found[1] :]
                position = match.start() + 1
        return text

    def _name(self, head: str, text: str, position: int) -> tuple[Any, int] | None:
        if head == r"\vectorH":
            raise FormulaError("a bold H is a vector, which is not read")
        scripts = {"_": "", "^": ""}
        while (mark := re.compile(r"\s*([_^])").match(text, position)) and not scripts[mark[1]]:
            script, position = argument(text, mark.end())
            if not script:
                return None
            scripts[mark[1]] = script.strip()
        below, above = scripts["_"], scripts["^"]
        inside, after = _bracketed(text, position)
        if head in "EVP" and inside is not None and above in ("", "B"):
            if head == "E" and text[after:].lstrip().startswith("^") and _is_sum(inside):
                raise FormulaError("is this power inside E? Write E[(...)^2] or (E(...))^2")
            settings, after = self._parameters(text, after, pairs_only=True)
            inside = (
                re.sub(r"X(?![\s^\d{}]*_)", f"X_{{{below}}}".replace("\\", r"\\"), inside)
                if below
                else inside
            )
            return self._of_count(head, inside, settings, baseline=above == "B"), after
        if (head, above) == (r"\mu", "2") and below and inside is None:
            return self._value("mean", {}, i=self._index(below)) ** 2, position
        if (head, above) in _NAMED and below:
            settings, after = self._parameters(text, position)
            if after == position and inside is not None and not re.search(r"\\mu|[EV]", inside):
                raise FormulaError(f"is the bracket after {head} its argument or a factor?")
            return self._value(_NAMED[head, above], settings, i=self._index(below)), after
        if head == "M" and (shape := re.fullmatch(r"(\d+)\s*\\times\s*(\d+)", below)):
            rule = make_request(self.rule, self.settings).rule
            for n in range(1, 9):
                if rule.greatest_count(n) + 1 == int(shape[1]):
                    return sp.ImmutableMatrix(self._value("matrix", {}, i=n)), position
        if head.startswith("p_") and not (below or above) and (inside is None or inside.strip() == "k"):
            return self._value("critical-probability", {}), after
        if head == r"\phi" and not (below or above) and inside and inside.strip() == "p":
            self.guessed = True
            return self._value("extinction", {}, i=sp.oo), after
        return None

    def _parameters(self, text: str, position: int, pairs_only: bool = False) -> tuple[dict[str, Any], int]:
        """A list such as (p), (p, k) or (p, 2) after a name."""
        inside, after = _bracketed(text, position)
        parts = re.sub(_SPACE, "", inside or "").split(",")
        parts = parts[::-1] if parts[-1] == "p" else parts
        chance = re.fullmatch(
            r"p|0\.\d+|\d+/\d+|\\frac\{\d+\}\{\d+\}" + "|[01]" * (len(parts) == 2), parts[0]
        )
        if (
            not chance
            or len(parts) not in ((2,) if pairs_only else (1, 2))
            or not re.fullmatch(r"k|\d*", "".join(parts[1:]))
        ):
            return {}, position
        return {name: value for name, value in zip("pk", parts) if value != name}, after

    def _index(self, text: str) -> sp.Expr:
        index = self._read(text).value
        if not (
            index.is_Integer
            or index.as_coeff_Add()[0].is_Integer
            and index.as_coeff_Add()[1] in sp.symbols("i n")
        ):
            raise FormulaError("its subscript is not an iteration")
        return index.subs(self.values)

    def _value(self, name: str, settings: dict[str, Any], rule: Rule | None = None, **arguments: Any) -> Any:
        request = make_request(rule or self.rule, ({} if rule else self.settings) | settings | arguments)
        return lookup(name).evaluate(request)

    def _of_count(self, head: str, inside: str, settings: dict[str, Any], baseline: bool) -> Any:
        indices = {re.sub(r"[\s{}]", "", match["index"]) for match in _VARIABLE.finditer(inside)}
        if len(indices) != 1:
            raise FormulaError(f"{head}(...) is not about one X with an iteration")
        index, count = self._index(indices.pop()), sp.Symbol("the count")
        mark = self._bind(count)
        inside = _VARIABLE.sub(lambda m: mark + (f"^{m['before']}" if m["before"] else ""), inside).strip()
        rule = None
        if baseline:  # n Bernoulli digits are one step of length n
            if index != sp.Symbol("n"):
                raise FormulaError("a superscript B is read only with X_n")
            rule, index = bernoulli(index, self.values.get(p, p)), sp.S.One
        if head == "P":
            return self._chance(
                inside.removeprefix(mark).strip() if inside.startswith(mark) else "?", index, settings, rule
            )
        if head == "V" and inside == mark:
            return self._value("variance", settings, rule, i=index)
        reading = self._read(self._names(inside))
        term = reading.value
        if (
            head == "V"
            or any(_hides_a_domain(node, count.name) for node in tree.walk(reading.tree))
            or not term.is_polynomial(count)
            or any(x.exp.is_Integer and x.exp > 12 for x in term.atoms(sp.Pow))
        ):
            raise FormulaError(f"{head}(...) holds no small polynomial in X")
        moments = sp.Poly(term, count).terms()
        return sp.Add(*(c * self._value("moment", settings, rule, i=index, m=m) for (m,), c in moments))

    def _chance(self, event: str, index: sp.Expr, settings: dict[str, Any], rule: Rule | None) -> Any:
        event = re.sub(_SPACE, "", event)
        if not event:
            return (
                sp.S.One
                if index == 0
                else sp.ImmutableMatrix(list(self._value("distribution", settings, rule, i=index)))
            )
        present = re.fullmatch(r"(\\neq?|≠|>)0|\\geq?1", event)
        if not present and not re.fullmatch(r"=(\d+|x)", event):
            raise FormulaError("its event is none of X = x, X > 0 and X != 0")
        if not present and event != "=0":
            return self._value("probability", settings, rule, i=index, x=event[1:])
        try:
            absent = self._value("extinction", settings, rule, i=index)
        except NeedsIteration:
            absent = self._extinction_in_steps(index, settings)
        return 1 - absent if present else absent

    def _extinction_in_steps(self, index: sp.Expr, settings: dict[str, Any]) -> sp.Expr:
        rule, steps = make_request(self.rule, self.settings).rule, index - i + 1
        if settings or not rule.single_type or not steps.is_Integer or not 0 <= steps <= 4:
            raise NeedsIteration
        value = EARLIER_EXTINCTION
        for _ in range(steps):
            value = rule.offspring_function(value)
        return value


def _is_sum(text: str) -> bool:
    return bool(re.search("[-+]", re.sub(r"[_^]\s*\{[^{}]*\}", "", text)))


def _hides_a_domain(node: tree.Node, count: str) -> bool:
    """Such as X/X, which sympy would take for the polynomial 1."""
    match node:
        case tree.Divide(_, bottom):
            return count in bottom.free_names
        case tree.Power(base, exponent) if count in base.free_names:
            return not isinstance(exponent, tree.Number) or exponent.value.q != 1
    return isinstance(node, tree.Call) and count in node.free_names


def _bracketed(text: str, position: int) -> tuple[str | None, int]:
    match = re.compile(_SPACE + r"([(\[])").match(text, position)
    end = match and group_end(text, match.start(1), "([", ")]")
    return (text[match.end() : end - 1], end) if match and end else (None, position)
