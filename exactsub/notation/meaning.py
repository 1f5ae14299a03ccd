"""Give a parse tree its value. Whatever could mean two things is refused here."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NoReturn

import sympy as sp
from lark import Token, Tree
from sympy.logic.boolalg import Boolean

from exactsub.kernels.integers import read_integer
from exactsub.notation.functions import Builder, Refusal, divide
from exactsub.notation.symbols import INTEGER_NAMES, p
from exactsub.notation.tokens import MAX_NESTING, Scanner
from exactsub.support.errors import ExactsubError, FormulaError

_CONSTANTS = {"pi": sp.pi, "e": sp.E, "oo": sp.oo, "true": sp.true, "nan": sp.nan}
# What sympy raises when a well-formed tree has no value, such as the minimum of two conditions.
_NO_VALUE = (TypeError, ValueError, AttributeError, IndexError, NotImplementedError, sp.PolynomialError)
Node = Any


def _first(node: Node) -> Token:
    while isinstance(node, Tree):
        node = node.children[0]
    return node


def _is(node: Node, *terminals: str) -> bool:
    return isinstance(node, Token) and node.type in terminals


def _is_tree(node: Node, kind: str) -> bool:
    return isinstance(node, Tree) and node.data == kind


def _unwrapped(node: Node) -> Node:
    while isinstance(node, Tree) and node.data in ("sum", "product", "item") and len(node.children) == 1:
        node = node.children[0]
    return node


def _refuse(node: Node, message: str) -> NoReturn:
    raise FormulaError(message, _first(node).start_pos)


@dataclass
class _Factor:
    operator: str  # "*", "/", or "" when it merely stands beside the one before
    item: Tree
    negated: bool

    @property
    def primary(self) -> Node:
        return self.item.children[0]

    @property
    def scripts(self) -> list[Node]:
        return self.item.children[1:]


class Meaning:
    def __init__(
        self, scanner: Scanner, log_base: int | None, bound: Mapping[str, Any], keep_q: bool
    ) -> None:
        self.scanner, self.log_base, self.keep_q = scanner, log_base, keep_q
        self.constants = _CONSTANTS | dict(bound)
        self.builder = Builder()
        self.bare_log = False
        self.indices: list[str] = []
        self.all_indices: set[str] = set()

    def value(self, node: Node) -> Any:
        try:
            return getattr(self, "_" + (node.type.lower() if isinstance(node, Token) else node.data))(node)
        except ExactsubError as error:
            if isinstance(error, FormulaError):
                raise
            _refuse(node, "this has no value that can be checked")
        except Refusal as refusal:
            _refuse(node, str(refusal))
        except sp.ShapeError:
            _refuse(node, "the shapes of these vectors and matrices do not fit")
        except _NO_VALUE:
            _refuse(node, "these parts do not combine into a formula; check the arguments and operators")

    def number(self, node: Node) -> Any:
        """A value that can take part in arithmetic."""
        value = self.value(node)
        if not isinstance(value, sp.Expr | sp.MatrixBase) or isinstance(value, sp.Lambda):
            _refuse(node, "a condition stands where a number is needed")
        return value

    def condition(self, node: Node) -> Any:
        value = self.value(node)
        if not isinstance(value, Boolean) or value.is_Symbol:
            _refuse(node, "a condition such as p < 1/2 is needed here")
        if any(total.has(sp.Piecewise) for total in value.atoms(sp.Sum, sp.Product)):
            # sympy would lift the inner condition out of its sum, index and all.
            _refuse(node, "a condition cannot hold a sum of cases; write the sum's value")
        return value

    def _number(self, token: Token) -> sp.Expr:
        figures, _, exponent = token.partition("e")
        whole, _, fraction = figures.partition(".")
        scale = sp.Integer(read_integer(exponent or "0") - len(fraction))
        return sp.Integer(read_integer(whole + fraction)) * self.builder.power(sp.Integer(10), scale)

    def _name(self, token: Token) -> sp.Expr:
        if token == "q" and not self.keep_q and "q" not in self.indices:
            self.scanner.notes.append("q is 1 - p")
            return 1 - p
        return sp.Symbol(str(token))

    def _constant(self, token: Token) -> Any:
        if token not in self.constants:
            _refuse(token, "cannot read this character")
        if token == "e":
            self.scanner.notes.append("e is Euler's number")
        return self.constants[token]

    def _function(self, token: Token) -> NoReturn:
        _refuse(token, "put this function and its argument in brackets")

    _big = _function

    def _conditional(self, tree: Tree) -> sp.Expr:
        value, condition, *others = tree.children
        return sp.Piecewise(
            (self.number(value), self.condition(condition)), *((self.number(x), True) for x in others)
        )

    def _logic(self, tree: Tree) -> Any:
        if len(set(tree.children[1::2])) > 1:
            _refuse(tree, "put brackets around the parts of a condition with both 'and' and 'or'")
        return (sp.And if tree.children[1] == "and" else sp.Or)(*map(self.condition, tree.children[::2]))

    def _relation(self, tree: Tree) -> Any:
        sides = [self.number(side) for side in tree.children[::2]]
        return sp.And(*(sp.Rel(a, b, str(op)) for a, op, b in zip(sides, tree.children[1::2], sides[1:])))

    def _sum(self, tree: Tree) -> Any:
        if len(tree.children) == 1:
            return self.value(tree.children[0])
        terms, negative = [], False
        for child in tree.children:
            if _is(child, "SIGN"):
                negative ^= child == "-"
            else:
                self._check_invisible_group(child)
                terms.append(-self.number(child) if negative else self.number(child))
                negative = False
        return sum(terms[1:], terms[0]) if any(term.is_Matrix for term in terms) else sp.Add(*terms)

    def _check_invisible_group(self, node: Node, raised: bool = False) -> None:
        """TeX prints {a + b} c as a + b c, so the source and the page would disagree."""
        node = _unwrapped(node)
        if self.scanner.latex and _is_tree(node, "bracket") and node.children[0] == "{":
            inner = _unwrapped(node.children[1])
            if _is_tree(inner, "sum") or raised and _is_tree(inner, "product"):
                _refuse(node, "braces print no brackets, so this reads two ways; write (...)")

    def _product(self, tree: Tree) -> Any:
        factors, operator, negated = [], "", False
        for child in tree.children:
            if _is(child, "TIMES"):
                operator = str(child)
            elif _is(child, "SIGN"):
                negated = child == "-"
            else:
                factors.append(_Factor(operator, child, negated))  # type: ignore[arg-type]
                operator, negated = "", False
        if len(factors) == 1 and not _is(factors[0].primary, "FUNCTION", "BIG"):
            return self.value(factors[0].item)
        return self._multiply(factors)

    def _multiply(self, factors: list[_Factor]) -> Any:
        values, n, previous, operator = [], 0, None, ""
        while n < len(factors):
            factor = factors[n]
            if previous is not None and not factor.operator:
                self._check_juxtaposition(previous, factor, operator == "/")
            operator = factor.operator if n else ""
            if _is(factor.primary, "BIG"):
                value, n = self._big_operator(factor, factors[n + 1 :]), len(factors)
            elif _is(factor.primary, "FUNCTION"):
                value, n = self._prefix_function(factors, n)
            else:
                if len(factors) > 1:
                    self._check_invisible_group(factor.primary)
                value, n = self.number(factor.item), n + 1
            value = divide(sp.S.One, value) if operator == "/" else value
            values.append(-value if factor.negated else value)
            previous = factors[n - 1]
        result = sp.Mul(*(value for value in values if not value.is_Matrix))
        for matrix in (value for value in values if value.is_Matrix):
            result = result * matrix
        return result[0, 0] if result.is_Matrix and result.shape == (1, 1) else result

    def _check_juxtaposition(self, left: _Factor, right: _Factor, divided: bool) -> None:
        if self.scanner.syntax == "mathematica":
            return
        start, latex = _first(right.item), self.scanner.latex
        spaced = start.start_pos in self.scanner.spaced
        left_number = _is(left.primary, "NUMBER") and not left.scripts
        if divided and not (spaced and (left_number or _is_tree(left.primary, "bracket"))):
            _refuse(start, "is this above or below the line? Write (a/b)*c or a/(b*c)")
        if _is(right.primary, "NUMBER") and (left_number or not latex and not (spaced and right.scripts)):
            _refuse(start, "is this number a factor, an exponent or more digits? Write * or ^ before it")
        if left_number and _is_tree(right.primary, "command") and start == "frac" and not right.scripts:
            parts = [
                _unwrapped(x.children[1] if _is_tree(x, "bracket") else x) for x in right.primary.children[1:]
            ]
            if all(_is(part, "NUMBER") for part in parts):
                _refuse(start, r"a mixed number or a product? Write + or \cdot before the fraction")
        named = _is(left.primary, "NAME") and not any(s.children[0].type == "POWER" for s in left.scripts)
        function_like = named and (left.scripts or left.primary not in self.scanner.variables)
        if function_like and start.type == "OPEN" and start in ("(", "[") and not spaced:
            _refuse(left.item, f"is {left.primary} a function or a factor? For a product, write * after it")
        if not latex and not spaced and left.scripts and start.type == "NAME":
            exponent = left.scripts[-1].children[-1]
            if _is(exponent, "NAME") or _is(exponent, "NUMBER") and start in INTEGER_NAMES:
                _refuse(start, "is this letter in the exponent? Write a^(b*c) or a^b*c")

    def _prefix_function(self, factors: list[_Factor], n: int) -> tuple[Any, int]:
        """A function written before its argument, and where the product goes on."""
        head, name = factors[n], str(factors[n].primary)
        if n + 1 == len(factors) or factors[n + 1].operator:
            _refuse(head.item, f"{name} needs an argument")
        argument = factors[n + 1]
        bracketed = _is_tree(argument.primary, "bracket")
        if bracketed and argument.scripts and self.scanner.latex:
            _refuse(argument.scripts[0], rf"is this inside {name}? Write (\{name} x)^2 or \{name}(x^2)")
        if bracketed:
            arguments = [self.value(child) for child in argument.primary.children[1:]]
        else:
            arguments = [self.number(argument.item)]
            after = factors[n + 2] if n + 2 < len(factors) else None
            if after and after.operator != "*" and not _is(after.primary, "FUNCTION", "CALL"):
                _refuse(after.item, f"is this inside {name}? Put its argument in brackets")
        scripts = self._scripts(head)
        if "_" in scripts and name == "log" and len(arguments) == 1:
            arguments.append(self.number(scripts["_"]))
        elif "_" in scripts:
            _refuse(head.item, f"{name} takes no subscript")
        value = self._apply(name, arguments)
        if "^" in scripts:
            exponent = self.number(scripts["^"])
            if not (exponent.is_Integer and exponent > 0):
                _refuse(head.item, f"an inverse or a power? Write ({name}(x))^n")
            value = self.builder.power(value, exponent)
        return self._with_scripts(value, argument.scripts) if bracketed else value, n + 2

    def _scripts(self, factor: _Factor) -> dict[str, Node]:
        scripts = {str(script.children[0]): script.children[-1] for script in factor.scripts}
        if len(scripts) < len(factor.scripts) or any(len(s.children) != 2 for s in factor.scripts):
            _refuse(factor.item, "cannot read these subscripts and superscripts")
        return scripts

    def _apply(self, name: str, arguments: list[Any]) -> Any:
        if name == "log" and len(arguments) == 1:
            self.bare_log = True
            self.scanner.notes.append("log is to base " + str(self.log_base or "e"))
            arguments = arguments + [sp.Integer(self.log_base)] if self.log_base else arguments
        return self.builder.apply(name, arguments)

    def _big_operator(self, head: _Factor, body: list[_Factor]) -> sp.Expr:
        scripts = self._scripts(head)
        below: Node = scripts.get("_")
        below = _unwrapped(below.children[1]) if _is_tree(below, "bracket") else None
        simple = _is_tree(below, "relation") and below.children[1::2] == ["=="]
        if "^" not in scripts or not simple or not body or body[0].operator:
            _refuse(head.item, r"a sum needs both limits and a term, as in \sum_{j=0}^{i} p^j")
        index, _, low = below.children
        return self._over_range(str(head.primary), body, index, self.number(low), self.number(scripts["^"]))

    def _over_range(self, name: str, body: Node, index: Node, low: sp.Expr, high: sp.Expr) -> sp.Expr:
        index = _unwrapped(index)
        if not _is(index, "NAME"):
            _refuse(index, "the index must be one letter")
        symbol = sp.Symbol(str(index))
        if low.has(symbol) or high.has(symbol) or str(index) in self.indices:
            _refuse(index, f"{index} is both the index and something else; rename the index")
        if any(end.is_number and not end.is_Integer and end != sp.oo for end in (low, high)) or low == sp.oo:
            _refuse(index, "the limits must be whole numbers")
        if len(self.indices) > MAX_NESTING:
            _refuse(index, f"sums nest deeper than the limit of {MAX_NESTING}")
        self.indices.append(str(index))
        self.all_indices.add(str(index))
        term = self._multiply(body) if isinstance(body, list) else self.number(body)
        self.indices.pop()
        if term.is_Matrix:
            _refuse(index, "sums of matrices are not supported")
        # sympy's constructor would pull conditions out of the term, and merge nested sums.
        result = sp.Expr.__new__(sp.Sum if name == "Sum" else sp.Product, term, sp.Tuple(symbol, low, high))
        result.is_commutative = True
        return result

    def _item(self, tree: Tree) -> Any:
        primary, *scripts = tree.children
        if not scripts:
            return self.value(primary)
        self._check_invisible_group(primary, raised=True)
        below = [s for s in scripts[:2] if s.children[0] == "_"][:1]
        if not below:
            return self._with_scripts(self.number(primary), scripts)
        label = below[0].children[1]
        label = (
            _unwrapped(label.children[1])
            if _is_tree(label, "bracket") and len(label.children) == 2
            else label
        )
        varying = _is(label, "NAME") and (label in self.indices or label in ("i", "j", "k", "n"))
        if not _is(primary, "NAME") or not _is(label, "NAME", "NUMBER") or varying:
            _refuse(below[0], "a subscript must be a fixed label, as in p_1; write out what this stands for")
        return self._with_scripts(sp.Symbol(f"{primary}_{label}"), [s for s in scripts if s is not below[0]])

    def _with_scripts(self, value: Any, scripts: list[Any]) -> Any:
        if scripts and scripts[0].children[0] == "!":
            value, scripts = self.builder.factorial(value), scripts[1:]
        if any(script.children[0] != "^" for script in scripts) or self.scanner.latex and len(scripts) > 1:
            _refuse(scripts[-1], "these marks read two ways; add brackets")
        if len(scripts) > MAX_NESTING:
            _refuse(scripts[0], f"powers nest deeper than the limit of {MAX_NESTING}")
        exponent = None
        for script in reversed(scripts):
            base = self.number(script.children[-1])
            exponent = base if exponent is None else self.builder.power(base, exponent)
            exponent = (
                -exponent if _is(script.children[1], "SIGN") and script.children[1] == "-" else exponent
            )
        return value if exponent is None else self.builder.power(value, exponent)

    def _bracket(self, tree: Tree) -> Any:
        kind, *entries = tree.children
        if kind == "|":
            return self.builder.apply("abs", [self.number(entry) for entry in entries])
        if len(entries) == 1 and not (kind == "{" and self.scanner.syntax == "mathematica"):
            return self.value(entries[0])
        values = [self.number(entry) for entry in entries]
        if all(value.is_Matrix for value in values):
            return sp.ImmutableMatrix.vstack(*values)
        return sp.ImmutableMatrix([values])

    def _entries(self, node: Node) -> list[Node]:
        node = _unwrapped(node)
        if not _is_tree(node, "bracket"):
            _refuse(node, "a list in brackets is needed here")
        return node.children[1:]

    def _command(self, tree: Tree) -> Any:
        name, *arguments = tree.children
        values = [self.number(argument) for argument in arguments]
        return self.builder.apply(str(name), values[::-1] if name == "root" else values)

    def _infix(self, tree: Tree) -> Any:
        _, top, name, bottom = tree.children
        return self.builder.apply(str(name), [self.number(top), self.number(bottom)])

    def _call(self, tree: Tree) -> Any:
        name, arguments = str(tree.children[0]), self._entries(tree.children[1])
        if name in ("Sum", "Product"):
            body, *ranges = arguments
            if len(ranges) != 1:
                _refuse(tree, f"{name} takes a term and one range; nest them for more")
            index, *ends = self._entries(ranges[0])
            limits = [self.number(end) for end in ends]
            if len(limits) == 1 and self.scanner.syntax == "mathematica":
                limits.insert(0, sp.S.One)
            if len(limits) != 2:
                _refuse(ranges[0], "a range is an index and two limits")
            return self._over_range(name, body, index, *limits)
        if name == "Piecewise":
            return self._piecewise(arguments, tree.children[1].children[0] == "[")  # type: ignore[union-attr]
        if name == "Matrix":
            (rows,) = arguments
            return sp.ImmutableMatrix(
                [[*map(self.number, self._entries(row))] for row in self._entries(rows)]
            )
        if name in ("And", "Or"):
            return (sp.And if name == "And" else sp.Or)(*map(self.condition, arguments))
        return self._apply(name, [self.value(argument) for argument in arguments])

    def _piecewise(self, arguments: list[Node], mathematica: bool) -> sp.Expr:
        default = []
        if mathematica:
            (otherwise,) = [self.number(x) for x in arguments[1:]] or [sp.S.Zero]
            arguments, default = self._entries(arguments[0]), [(otherwise, True)] * (otherwise is not sp.nan)
        pairs = [self._entries(argument) for argument in arguments]
        return sp.Piecewise(*((self.number(value), self.condition(when)) for value, when in pairs), *default)

    def _grid(self, tree: Tree) -> Any:
        rows: list[list[Node]] = [[]]
        for child in tree.children[1:]:
            if _is(child, "ROW"):
                rows.append([])
            elif not _is(child, "CELL"):
                rows[-1].append(child)
        rows = [row for row in rows if row]
        if not rows:
            _refuse(tree, "this environment is empty")
        if tree.children[0] == "matrix":
            return sp.ImmutableMatrix([[self.number(cell) for cell in row] for row in rows])
        if any(len(row) != 2 for row in rows):
            _refuse(tree, "each case needs a value, then & and its condition")
        return sp.Piecewise(*((self.number(value), self.condition(when)) for value, when in rows))
