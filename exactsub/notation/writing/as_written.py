"""Write a tree back out, for when sympy's version of it would hide what the verdict is about."""

from collections.abc import Sequence
from enum import IntEnum

import sympy as sp
from flint import fmpq

from exactsub.notation import tree
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.to_sympy import to_sympy
from exactsub.notation.tree import Function, Node
from exactsub.notation.writing.latex import LatexPrinter
from exactsub.notation.writing.line_breaking import GAP
from exactsub.notation.writing.printer import Printer


class _Level(IntEnum):
    """How tightly a piece of text holds together."""

    SUM = 0
    PRODUCT = 1
    POWER = 2
    ATOM = 3


Piece = tuple[str, _Level]

_CAPITALISED = (Function.ABS, Function.MIN, Function.MAX)  # as sympy spells them


def _number_level(value: fmpq) -> _Level:
    if value < 0:
        return _Level.SUM
    return _Level.ATOM if value.q == 1 else _Level.PRODUCT


def is_faithful(node: Node, value: sp.Expr) -> bool:
    """Whether sympy's `value` still shows each part of the tree that may have no value."""
    if any(map(_is_never_shown, tree.walk(node))):
        return False
    kept = [part for part in tree.walk(from_sympy(value)) if _may_lack_value(part)]
    written = [part for part in tree.walk(node) if _may_lack_value(part)]
    return len(set(kept)) >= len(set(written))


def _is_never_shown(node: Node) -> bool:
    if isinstance(node, tree.Call) and node.function == Function.ODD_ROOT:
        return bool(node.free_names)
    constant_choice = isinstance(node, tree.OverRange | tree.Comparison) and not node.free_names
    return constant_choice or isinstance(node, tree.Derivative | tree.At | tree.Limit | tree.Coefficient)


def _may_lack_value(node: Node) -> bool:
    match node:
        case tree.Divide(_, bottom):
            return bool(bottom.free_names)
        case tree.Power(base, exponent) if base.free_names and not exponent.free_names:
            natural = isinstance(exponent, tree.Number) and exponent.value.q == 1 and exponent.value >= 0
            return not natural
        case tree.Call(Function.LOG | Function.FACTORIAL):
            return bool(node.free_names)
    return isinstance(node, tree.OverRange | tree.Cases)


def _side_of(limit: tree.Limit) -> str:
    return "" if limit.point in (tree.INFINITY, tree.MINUS_INFINITY) else limit.side


class TreeWriter:
    """Text that the reader reads back, in the syntax of the printer that is given."""

    def __init__(self, printer: Printer) -> None:
        self.printer = printer

    def write(self, node: Node, level: _Level = _Level.SUM) -> str:
        text, own_level = self._piece(node)
        return (text if own_level >= level else self.printer.brackets(text)).replace(GAP, "")

    def _piece(self, node: Node) -> Piece:
        match node:
            case tree.Number(value):
                return self.printer.expr(to_sympy(node)), _number_level(value)
            case tree.Add(terms):
                parts = [self.term(term, terms, n + 1) for n, term in enumerate(terms)]
                signed = (f" - {x[1:]}" if x.startswith("-") else f" + {x}" for x in parts[1:])
                return parts[0] + "".join(signed), _Level.SUM
            case tree.Negate(operand):
                return "-" + self.write(operand, _Level.PRODUCT), _Level.SUM
            case tree.Multiply((tree.Number(value), *others)) if value < 0 and others:
                size = [] if value == -1 else [tree.Number(-value)]
                return self._piece(tree.Negate(tree.Multiply((*size, *others))))
            case tree.Multiply(factors):
                return self.product([self.write(x, _Level.POWER) for x in factors]), _Level.PRODUCT
            case tree.Divide(top, bottom):
                return self.quotient(top, bottom), _Level.PRODUCT
            case tree.Power(base, exponent) if exponent == tree.HALF:
                return self.printer.square_root(self.write(base)), _Level.POWER
            case tree.Power(base, exponent):
                return self.power(self.write(base, _Level.ATOM), exponent), _Level.POWER
            case tree.Comparison(left, operator, right):
                return self.printer.relation(self.write(left), operator, self.write(right)), _Level.SUM
            case tree.And(parts) | tree.Or(parts) if parts:
                connective = self.printer.connectives[sp.And if isinstance(node, tree.And) else sp.Or]
                return connective.join(self.write(part, _Level.ATOM) for part in parts), _Level.SUM
            case tree.Name() | tree.Constant():
                return self.printer.expr(to_sympy(node)), _Level.ATOM
        return self.compound(node)

    def term(self, term: Node, terms: Sequence[Node], following: int) -> str:
        """One of `terms`. Those from `following` on stand after it."""
        return self.write(term)

    def product(self, factors: Sequence[str]) -> str:
        return "*".join(factors)

    def quotient(self, top: Node, bottom: Node) -> str:
        return f"{self.write(top, _Level.PRODUCT)}/{self.write(bottom, _Level.POWER)}"

    def power(self, base: str, exponent: Node) -> str:
        return f"{base}**{self.write(exponent, _Level.ATOM)}"

    def compound(self, node: Node) -> Piece:
        call, group, symbol = self.printer.call, self.printer.group, self.printer.symbol
        write = self.write
        match node:
            case tree.Call(function, arguments):
                name = function.title() if function in _CAPITALISED else function
                text = call(name, *map(write, arguments))
            case tree.OverRange(body, index, low, high):
                limits = group(symbol(index), write(low), write(high))
                text = call(type(node).__name__, write(body), limits)
            case tree.Derivative(body, variable, order):
                by = symbol(variable) if order == tree.ONE else group(symbol(variable), write(order))
                text = call("Derivative", write(body), by)
            case tree.At(body, variable, value):
                text = call("Subs", write(body), symbol(variable), write(value))
            case tree.Limit(body, variable, point):
                text = self.printer.limit(write(body), symbol(variable), write(point), _side_of(node))
            case tree.Coefficient(body, variable, order):
                text = self.printer.coefficient(write(body), symbol(variable), write(order))
            case tree.Cases(values, conditions):
                cases = (group(write(value), write(when)) for value, when in zip(values, conditions))
                text = call("Piecewise", *cases)
            case tree.Matrix():
                text = "Matrix([" + ", ".join(f"[{', '.join(row)}]" for row in self.rows(node)) + "])"
            case _:
                return self.printer.expr(to_sympy(node)), _Level.SUM
        return text, _Level.ATOM

    def rows(self, matrix: tree.Matrix) -> list[list[str]]:
        cells = [self.write(entry) for entry in matrix.entries]
        return [cells[n : n + matrix.columns] for n in range(0, len(cells), matrix.columns)]


class LatexTreeWriter(TreeWriter):
    def __init__(self) -> None:
        self.latex = LatexPrinter()
        super().__init__(self.latex)

    def term(self, term: Node, terms: Sequence[Node], following: int) -> str:
        """A limit or a coefficient would seem to reach a later term that has its letter."""
        if isinstance(term, tree.Negate) and isinstance(term.operand, tree.Limit | tree.Coefficient):
            return "-" + self.term(term.operand, terms, following)
        if not isinstance(term, tree.Limit | tree.Coefficient):
            return self.write(term)
        seems_to_reach = any(term.variable in later.free_names for later in terms[following:])
        return self.write(term, _Level.ATOM if seems_to_reach else _Level.SUM)

    def product(self, factors: Sequence[str]) -> str:
        return factors[0] + "".join(rf" \cdot {x}" if x[0].isdigit() else rf" \, {x}" for x in factors[1:])

    def quotient(self, top: Node, bottom: Node) -> str:
        return rf"\frac{{{self.write(top)}}}{{{self.write(bottom)}}}"

    def power(self, base: str, exponent: Node) -> str:
        return f"{base}^{{{self.write(exponent)}}}"

    def compound(self, node: Node) -> Piece:
        write, symbol, brackets = self.write, self.printer.symbol, self.printer.brackets
        match node:
            case tree.Call(Function.LOG, (argument, *base)):
                head = rf"\log_{{{write(base[0])}}}" if base else r"\ln"
                return head + brackets(write(argument)), _Level.POWER
            case tree.Call(Function.ABS, (argument,)):
                return rf"\left|{write(argument)}\right|", _Level.ATOM
            case tree.Call(Function.FLOOR | Function.CEILING as function, (argument,)):
                return self.latex.rounded(write(argument), upwards=function is Function.CEILING), _Level.ATOM
            case tree.Limit(body, variable, point):
                text = self.latex.limit(
                    write(body, _Level.POWER), symbol(variable), write(point), _side_of(node)
                )
                return text, _Level.PRODUCT
            case tree.Coefficient(body, variable, order):
                text = self.latex.coefficient(write(body, _Level.POWER), symbol(variable), write(order))
                return text, _Level.PRODUCT
            case tree.Call(Function.FACTORIAL, (argument,)):
                return write(argument, _Level.ATOM) + "!", _Level.POWER
            case tree.Call(Function.BINOMIAL, (top, bottom)):
                return rf"\binom{{{write(top)}}}{{{write(bottom)}}}", _Level.ATOM
            case tree.Call(Function.ODD_ROOT, (radicand, order)):
                return rf"\sqrt[{write(order)}]{{{write(radicand)}}}", _Level.POWER
            case tree.OverRange(body, index, low, high):
                sign = r"\sum" if isinstance(node, tree.Sum) else r"\prod"
                limits = f"_{{{symbol(index)}={write(low)}}}^{{{write(high)}}}"
                return f"{sign}{limits} {write(body, _Level.POWER)}", _Level.PRODUCT
            case tree.Derivative(body, variable, order):
                raised = "" if order == tree.ONE else f"^{{{write(order)}}}"
                operator = rf"\frac{{d{raised}}}{{d{symbol(variable)}{raised}}}"
                return f"{operator} {write(body, _Level.POWER)}", _Level.PRODUCT
            case tree.At(body, variable, value):
                return rf"\left. {write(body)} \right|_{{{symbol(variable)}={write(value)}}}", _Level.POWER
            case tree.Cases(values, conditions):
                labels = (r"\text{otherwise}" if x == tree.TRUE else write(x) for x in conditions)
                rows = r" \\ ".join(f"{write(value)} & {label}" for value, label in zip(values, labels))
                return rf"\begin{{cases}} {rows} \end{{cases}}", _Level.PRODUCT
            case tree.Matrix():
                rows = r" \\ ".join(" & ".join(row) for row in self.rows(node))
                columns = "c" * node.columns
                return rf"\left(\begin{{array}}{{{columns}}} {rows} \end{{array}}\right)", _Level.ATOM
        return super().compound(node)
