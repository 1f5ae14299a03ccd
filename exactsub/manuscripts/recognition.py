"""Read one side of an equation, giving the usual names, such as E(X_i^2), the values that the rule has."""

import re
from collections.abc import Collection, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import NamedTuple, TypeVar

import sympy as sp

from exactsub.catalogue import registry
from exactsub.catalogue.quantity import Quantity
from exactsub.catalogue.settings import Settings, make_request
from exactsub.catalogue.shapes import Value
from exactsub.manuscripts.documents.tex_arguments import argument, group_end
from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.reading.arguments import Number
from exactsub.notation.reading.reader import Reading, read
from exactsub.notation.reading.tokens import PLACEHOLDER
from exactsub.notation.reading.vocabulary import DOTS
from exactsub.notation.symbols import i, p
from exactsub.notation.to_sympy import to_sympy
from exactsub.rules.rule import Rule, bernoulli
from exactsub.support.errors import FormulaError, NeedsIteration

Kind = TypeVar("Kind", bound=Value)

EARLIER_EXTINCTION = sp.Symbol("earlier extinction")  # P(X_{i-1} = 0), from which the later ones follow
_COUNT = sp.Symbol("the count")  # X, inside E(...), V(...) or P(...)
_MAX_MATRIX_ITERATION = 8
_MAX_MOMENT = 12
_MAX_EXTINCTION_STEPS = 4


def _bold(letter: str) -> str:
    """Three ways to write it, each with a group of its own."""
    return (
        rf"\{{\s*\\bf\s+({letter})\s*\}}"
        rf"|\\(?:bf|mathbf|boldsymbol|bm)\s*\{{\s*({letter})\s*\}}"
        rf"|\\(?:bf|mathbf)\s+({letter})"
    )


_OPERATOR_IN_A_FONT = (
    r"\\(?:mathbb|mathrm|mathsf|mathcal|mathop|operatorname|text|textrm|mbox)"
    r"\s*\{\s*(E|P|V|Pr|Prob|Var|VAR|var)\s*\}"
    r"|\\mathbb\s+([EPV])"
    r"|\{\s*\\(?:rm|mathbb)\s+(E|P|Var)\s*\}"
)
# Each pattern, and the plain spelling that replaces it.
_SPELLINGS = [
    (_bold("H"), r"\\vectorH "),
    (_bold("[XPEM]"), r" \1\2\3"),
    (_OPERATOR_IN_A_FONT, r" \1\2\3"),
    (r"(?<![A-Za-z\\])(VAR|Var|var)(?![A-Za-z])", "V"),
    (r"\\Pr\b|\bProb\b|\bPr\b", " P"),
    (r"\\(?:left|right|[Bb]igg?[lr]?)\s*(?=[()\[\]])", ""),
]
_SPACE = r"(?:\s|\\[,;! ])*"
_HEAD = re.compile(r"\\(?:mu|sigma|phi)(?![A-Za-z])|\\[A-Za-z]+|p_c|p_\{c\}|[EVPHhDM]")
_SCRIPT = re.compile(r"\s*([_^])")
_VARIABLE = re.compile(r"X(?:\^(?P<power>\d|\{\d+\}))?\s*_\s*(?P<index>\w|\{[^{}]*\})")
_X_WITHOUT_INDEX = re.compile(r"X(?![\s^\d{}]*_)")
_CHANCE = r"p|0\.\d+|\d+/\d+|\\frac\{\d+\}\{\d+\}"
# By head and superscript. The subscript is the iteration.
_NAMED = {
    ("H", ""): registry.ENTROPY,
    ("h", ""): registry.ENTROPY_INCREMENT,
    ("D", ""): registry.DISPERSION,
    (r"\mu", ""): registry.MEAN,
    (r"\mu", "0"): registry.ZEROS_MEAN,
    (r"\mu", "10"): registry.RATIO,
    (r"\sigma", "2"): registry.VARIANCE,
}
_D = r"(?:d|\\partial|\\mathrm\{d\})" + _SPACE
_MARK = "([\U000f0000-\U000ffffd])"
_OVER_DP = rf"\}}\s*\{{\s*{_D}p\s*\}}"
# The name stands above the line, or after the fraction at the end of the side.
_DERIVATIVE_OF_A_NAME = re.compile(
    rf"\\frac\s*\{{\s*{_D}(?:{_MARK}\s*{_OVER_DP}|{_OVER_DP}{_SPACE}{_MARK}(?={_SPACE}\.?$))"
)


@dataclass(frozen=True)
class SideValue:
    reading: Reading
    _: KW_ONLY
    named: bool  # it holds a quantity of the rule
    only_name: bool
    guessed: bool = False  # a name could well mean something else, so it must not refute

    @property
    def symbols(self) -> set[sp.Symbol]:
        return set(self.reading.value.free_symbols)


@dataclass(frozen=True, kw_only=True)
class _Name:
    """What may be a name, such as E(X_i) or H_3, in its parts."""

    head: str
    below: str
    above: str
    scripts_end: int
    inside: str | None  # the bracket that follows, if one does
    end: int


class _Found(NamedTuple):
    value: sp.Expr
    end: int


class Recogniser:
    """Each name is replaced by a mark, a private character that the reader takes for the name's value."""

    def __init__(
        self,
        rule: Rule,
        settings: Settings,
        values: Mapping[sp.Symbol, sp.Expr],
        log_base: int | None = None,
        declared: Collection[str] = (),
    ) -> None:
        self.rule = rule
        self.settings = settings
        self.values = values
        self.log_base = log_base
        self.declared = declared
        self.bound: dict[str, sp.Expr] = {}  # by mark
        self.guessed = False

    def side(self, text: str) -> SideValue:
        self.bound = {}
        self.guessed = False
        if any(ord(character) in PLACEHOLDER for character in text):
            raise FormulaError("a private character")
        for pattern, replacement in _SPELLINGS:
            text = re.sub(pattern, replacement, text)
        text = self._derivatives(self._names(text))
        reading = self._read(text)
        if self.bound:
            self._check_bindings(reading.tree)
        # The pattern is found in the names' values, and one in numbers alone may hold by chance.
        if re.search(DOTS, text) and (self.bound or not reading.tree.free_names):
            self.guessed = True
        formula = tree.replaced(reading.tree, {x.name: from_sympy(value) for x, value in self.values.items()})
        if formula is not reading.tree:
            reading = replace(reading, tree=formula, value=to_sympy(formula))
        only_name = text.strip(" .\n") in self.bound
        return SideValue(reading, named=bool(self.bound), only_name=only_name, guessed=self.guessed)

    def _check_bindings(self, formula: tree.Node) -> None:
        """The quantities have their values put in already, so no sum, limit or derivative can vary those."""
        fixed = {x.name for x in self.values}
        if EARLIER_EXTINCTION.name in formula.free_names:
            fixed |= {"i", *map(str, self.rule.symbols)}
        for node in tree.walk(formula):
            if not isinstance(
                node, tree.OverRange | tree.Derivative | tree.At | tree.Limit | tree.Coefficient
            ):
                continue
            name = node.index if isinstance(node, tree.OverRange) else node.variable
            if name in fixed:
                raise FormulaError(f"it varies {name} in a quantity that has no closed form in {name} here")

    def _read(self, text: str) -> Reading:
        bound = {mark: from_sympy(value) for mark, value in self.bound.items()}
        return read(text, "latex", [*map(str, self.rule.parameters), *self.declared], self.log_base, bound)

    def _bind(self, value: sp.Expr) -> str:
        mark = chr(PLACEHOLDER[len(self.bound)])
        self.bound[mark] = value
        return mark

    def _derivatives(self, text: str) -> str:
        def differentiated(match: re.Match[str]) -> str:
            return self._bind(self.bound[match[1] or match[2]].diff(p))

        return text if p in self.values else _DERIVATIVE_OF_A_NAME.sub(differentiated, text)

    def _names(self, text: str) -> str:
        position = 0
        while head := _HEAD.search(text, position):
            if head[0] == r"\vectorH":
                raise FormulaError("a bold H is a vector, which is not read")
            position = head.end()
            name = _name_at(head[0], text, position)
            if name and (found := self._meaning(name, text)):
                text = text[: head.start()] + self._bind(found.value) + text[found.end :]
                position = head.start() + 1
        return text

    def _meaning(self, name: _Name, text: str) -> _Found | None:
        head, inside = name.head, name.inside
        if head in ("E", "V", "P") and inside is not None and name.above in ("", "B"):
            return self._operator(name, inside, text)
        if (head, name.above) == (r"\mu", "2") and name.below and inside is None:
            mean = self._value(registry.MEAN, {}, i=self._index(name.below))
            return _Found(mean**2, name.scripts_end)
        if (head, name.above) in _NAMED and name.below:
            return self._indexed(name, text)
        if head == "M":
            return self._matrix(name)
        if name.below or name.above:
            return None
        if head.startswith("p_") and (inside is None or inside.strip() == "k"):
            return _Found(self._value(registry.CRITICAL_PROBABILITY, {}), name.end)
        if head == r"\phi" and inside and inside.strip() == "p":
            self.guessed = True
            return _Found(self._value(registry.EXTINCTION, {}, i=sp.oo), name.end)
        return None

    def _operator(self, name: _Name, inside: str, text: str) -> _Found:
        """E(...), V(...) or P(...). A subscript on the operator is the iteration of a bare X."""
        power_follows = text[name.end :].lstrip().startswith("^")
        if name.head == "E" and power_follows and _is_sum(inside):
            raise FormulaError("is this power inside E? Write E[(...)^2] or (E(...))^2")
        settings, end = _parameters(text, name.end, pairs_only=True)
        if name.below:
            inside = _X_WITHOUT_INDEX.sub(lambda _: f"X_{{{name.below}}}", inside)
        return _Found(self._of_count(name.head, inside, settings, baseline=name.above == "B"), end)

    def _indexed(self, name: _Name, text: str) -> _Found:
        settings, end = _parameters(text, name.scripts_end)
        has_other_bracket = name.inside is not None and end == name.scripts_end
        if has_other_bracket and not re.search(r"\\mu|[EV]", name.inside or ""):
            raise FormulaError(f"is the bracket after {name.head} its argument or a factor?")
        quantity = _NAMED[name.head, name.above]
        return _Found(self._value(quantity, settings, i=self._index(name.below)), end)

    def _matrix(self, name: _Name) -> _Found | None:
        """Its subscript is its shape, and the number of rows tells the iteration."""
        shape = re.fullmatch(r"(?P<rows>\d+)\s*\\times\s*\d+", name.below)
        if not shape:
            return None
        rule = make_request(self.rule, self.settings).rule
        for n in range(1, _MAX_MATRIX_ITERATION + 1):
            if rule.greatest_count(n) + 1 == int(shape["rows"]):
                return _Found(sp.ImmutableMatrix(self._value(registry.MATRIX, {}, i=n)), name.scripts_end)
        return None

    def _index(self, text: str) -> sp.Expr:
        index = self._read(text).value
        shift, variable = index.as_coeff_Add()
        is_shifted_variable = shift.is_Integer and variable in sp.symbols("i n")
        if not (index.is_Integer or is_shifted_variable):
            raise FormulaError("its subscript is not an iteration")
        return index.subs(self.values)

    def _value(
        self, quantity: Quantity[Kind], settings: Settings, rule: Rule | None = None, **arguments: Number
    ) -> Kind:
        """The chain's own settings do not apply to another `rule`."""
        inherited = self.settings if rule is None else {}
        return quantity.evaluate(make_request(rule or self.rule, {**inherited, **settings, **arguments}))

    def _of_count(self, head: str, inside: str, settings: Settings, *, baseline: bool) -> sp.Expr:
        indices = {re.sub(r"[\s{}]", "", match["index"]) for match in _VARIABLE.finditer(inside)}
        if len(indices) != 1:
            raise FormulaError(f"{head}(...) is not about one X with an iteration")
        index = self._index(indices.pop())
        mark = self._bind(_COUNT)
        inside = _VARIABLE.sub(lambda x: f"{mark}^{x['power']}" if x["power"] else mark, inside).strip()
        rule = None
        if baseline:  # n Bernoulli digits are one step of length n
            if index != sp.Symbol("n"):
                raise FormulaError("a superscript B is read only with X_n")
            rule = bernoulli(index, self.values.get(p, p))
            index = sp.S.One
        if head == "P":
            event = inside.removeprefix(mark) if inside.startswith(mark) else "?"
            return self._chance(event, index, settings, rule)
        if head == "V" and inside == mark:
            return self._value(registry.VARIANCE, settings, rule, i=index)
        reading = self._read(self._names(inside))
        if head == "V" or not _is_small_polynomial(reading):
            raise FormulaError(f"{head}(...) holds no small polynomial in X")
        terms = sp.Poly(reading.value, _COUNT).terms()
        return sp.Add(*(c * self._value(registry.MOMENT, settings, rule, i=index, m=m) for (m,), c in terms))

    def _chance(self, event: str, index: sp.Expr, settings: Settings, rule: Rule | None) -> sp.Expr:
        """`event` is what follows X. If nothing does, this is the whole law."""
        event = re.sub(_SPACE, "", event)
        if not event and index == 0:
            return sp.S.One
        if not event:
            return sp.ImmutableMatrix(list(self._value(registry.DISTRIBUTION, settings, rule, i=index)))
        if event == "=0":
            return self._extinction(index, settings, rule)
        if re.fullmatch(r"(\\neq?|≠|>)0|\\geq?1", event):
            return 1 - self._extinction(index, settings, rule)
        if count := re.fullmatch(r"=(\d+|x)", event):
            return self._value(registry.PROBABILITY, settings, rule, i=index, x=count[1])
        raise FormulaError("its event is none of X = x, X > 0 and X != 0")

    def _extinction(self, index: sp.Expr, settings: Settings, rule: Rule | None) -> sp.Expr:
        try:
            return self._value(registry.EXTINCTION, settings, rule, i=index)
        except NeedsIteration:
            return self._extinction_in_steps(index, settings)

    def _extinction_in_steps(self, index: sp.Expr, settings: Settings) -> sp.Expr:
        rule = make_request(self.rule, self.settings).rule
        steps = index - (i - 1)
        is_near = steps.is_Integer and 0 <= int(steps) <= _MAX_EXTINCTION_STEPS
        if settings or not rule.single_type or not is_near:
            raise NeedsIteration
        value: sp.Expr = EARLIER_EXTINCTION
        for _ in range(int(steps)):
            value = rule.offspring_function(value)
        return value


def _name_at(head: str, text: str, position: int) -> _Name | None:
    """`position` is just after the head. It gives None if a script is empty."""
    scripts = {"_": "", "^": ""}
    while (mark := _SCRIPT.match(text, position)) and not scripts[mark[1]]:
        script, position = argument(text, mark.end())
        if not script:
            return None
        scripts[mark[1]] = script.strip()
    inside, end = _bracketed(text, position)
    return _Name(
        head=head, below=scripts["_"], above=scripts["^"], scripts_end=position, inside=inside, end=end
    )


def _parameters(text: str, position: int, *, pairs_only: bool = False) -> tuple[Settings, int]:
    """The numbers in a list such as (p), (p, k) or (p, 2) after a name, and the position after it."""
    inside, end = _bracketed(text, position)
    parts = re.sub(_SPACE, "", inside or "").split(",")
    if parts[-1] == "p":
        parts.reverse()
    match parts:
        case [chance] if not pairs_only:
            is_list = bool(re.fullmatch(_CHANCE, chance))
        case [chance, length]:
            is_list = bool(re.fullmatch(f"{_CHANCE}|[01]", chance) and re.fullmatch(r"k|\d*", length))
        case _:
            is_list = False
    if not is_list:
        return {}, position
    return {name: value for name, value in zip(("p", "k"), parts) if value != name}, end


def _is_small_polynomial(reading: Reading) -> bool:
    if any(_hides_a_domain(node, _COUNT.name) for node in tree.walk(reading.tree)):
        return False
    if not reading.value.is_polynomial(_COUNT):
        return False
    return not any(power.exp.is_Integer and power.exp > _MAX_MOMENT for power in reading.value.atoms(sp.Pow))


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
    """What stands in the bracket that comes next, if one does, and the position after it."""
    opening = re.compile(_SPACE + r"([(\[])").match(text, position)
    end = group_end(text, opening.start(1), "([", ")]") if opening else None
    if opening is None or end is None:
        return None, position
    return text[opening.end() : end - 1], end
