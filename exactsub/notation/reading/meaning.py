"""Turn a parse tree into the formula's tree. Whatever could mean two things is refused here."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NoReturn

from flint import fmpq, fmpz
from lark import Token

from exactsub.kernels.integers import read_integer
from exactsub.notation import tree
from exactsub.notation.functions import Refusal, applied
from exactsub.notation.reading import ambiguity
from exactsub.notation.reading.arithmetic import (
    added,
    divided,
    entrywise,
    matrix_of,
    multiplied,
    negated,
    stacked,
)
from exactsub.notation.reading.derivative_notation import Operator, operator_at
from exactsub.notation.reading.parse_nodes import (
    Branch,
    Factor,
    Parsed,
    entries,
    factors_of,
    first_token,
    inside,
    is_branch,
    is_token,
    refuse,
    unwrapped,
)
from exactsub.notation.reading.polynomial_roots import root_call
from exactsub.notation.reading.tokens import MAX_NESTING, Scanner
from exactsub.notation.reading.vocabulary import PARTIAL, ROOT_FUNCTIONS
from exactsub.notation.tree import Node

_CONSTANTS = {"pi": tree.PI, "e": tree.E, "oo": tree.INFINITY, "true": tree.TRUE, "nan": tree.UNDEFINED}
_MAX_FIGURES = 100_000  # of a power of ten that is written with e


class Meaning:
    """Each method with a leading underscore and the name of a rule or terminal reads that."""

    def __init__(self, scanner: Scanner, log_base: int | None, bound: Mapping[str, Node]) -> None:
        self.scanner, self.log_base = scanner, log_base
        self.constants = {**_CONSTANTS, **bound}
        self.bare_log = False
        self.indices: list[str] = []

    def value(self, node: Parsed) -> Node:
        kind = node.type.lower() if isinstance(node, Token) else node.data
        try:
            result: Node = getattr(self, f"_{kind}")(node)
        except Refusal as refusal:
            refuse(node, str(refusal))
        return result if result.position else replace(result, position=first_token(node).start_pos)

    def number(self, node: Parsed) -> Node:
        """A value that can take part in arithmetic."""
        value = self.value(node)
        if isinstance(value, tree.Condition):
            refuse(node, "a condition stands where a number is needed")
        return value

    def scalar(self, node: Parsed) -> Node:
        value = self.number(node)
        if isinstance(value, tree.Matrix):
            refuse(node, "a list or matrix stands where one number is needed")
        return value

    def condition(self, node: Parsed) -> Node:
        value = self.value(node)
        if not isinstance(value, tree.Condition):
            refuse(node, "a condition such as p < 1/2 is needed here")
        return value

    def variable(self, node: Parsed) -> str:
        value = self.value(node)
        if not isinstance(value, tree.Name):
            refuse(node, "one variable is needed here")
        return value.name

    def _number(self, token: Token) -> Node:
        figures, _, exponent = token.partition("e")
        whole, _, fraction = figures.partition(".")
        digits, scale = fmpz(read_integer(whole + fraction)), read_integer(exponent or "0") - len(fraction)
        if abs(scale) > _MAX_FIGURES:  # as a power, it is held to the limits on powers
            return tree.Multiply((tree.number(digits), tree.Power(tree.number(10), tree.number(scale))))
        return tree.Number(digits * fmpq(10) ** scale)

    def _name(self, token: Token) -> Node:
        if token == PARTIAL:
            refuse(token, r"a differential is read only in a derivative, such as \frac{d}{dp} p^2")
        return tree.Name(str(token))

    def _constant(self, token: Token) -> Node:
        if token not in self.constants:
            refuse(token, "cannot read this character")
        if token == "e":
            self.scanner.notes.append("e is Euler's number")
        return self.constants[token]

    def _function(self, token: Token) -> NoReturn:
        refuse(token, "put this function and its argument in brackets")

    _big = _function

    def _conditional(self, node: Branch) -> Node:
        value, condition, *otherwise = node.children
        values = tuple(map(self.scalar, (value, *otherwise)))
        return tree.Cases(values, (self.condition(condition), tree.TRUE)[: len(values)])

    def _logic(self, node: Branch) -> Node:
        if len(set(node.children[1::2])) > 1:
            refuse(node, "put brackets around the parts of a condition with both 'and' and 'or'")
        kind = tree.And if node.children[1] == "and" else tree.Or
        return kind(tuple(map(self.condition, node.children[::2])))

    def _relation(self, node: Branch) -> Node:
        if "->" in node.children[1::2]:
            refuse(node.children[1], "an arrow is read only after /., as in D[s^2, s] /. s -> 1")
        sides = [self.scalar(side) for side in node.children[::2]]
        links = [tree.Comparison(a, str(op), b) for a, op, b in zip(sides, node.children[1::2], sides[1:])]
        return links[0] if len(links) == 1 else tree.And(tuple(links))

    def _sum(self, node: Branch) -> Node:
        if len(node.children) == 1:
            return self.value(node.children[0])
        terms: list[Node] = []
        negative = False
        for child in node.children:
            if isinstance(child, Token):
                negative ^= child == "-"
                continue
            ambiguity.check_invisible_group(self.scanner, child)
            for point in (part for part in child.children if is_branch(part, "point")):
                if any(self._point(point.children[-1])[0] in term.free_names for term in terms):
                    refuse(point, "does this bar reach over the whole sum? Put brackets around what it takes")
            terms.append(negated(self.number(child)) if negative else self.number(child))
            negative = False
        return added(terms)

    def _product(self, node: Branch) -> Node:
        factors = factors_of(node)
        only = factors[0]
        if (
            len(factors) == 1
            and not is_token(only.primary, "FUNCTION", "BIG")
            and not self._operator(factors)
        ):
            ambiguity.check_special_brackets(self.scanner, only, None)
            return self.value(only.item)
        return self._multiply(factors)

    def _multiply(self, factors: Sequence[Factor]) -> Node:
        if bars := [n for n, factor in enumerate(factors) if factor.item.data == "point"]:
            return self._evaluated(factors[: bars[-1]], factors[bars[-1]], factors[bars[-1] + 1 :])
        above: list[Node] = []
        below: list[Node] = []
        n, dividing = 0, False
        while n < len(factors):
            factor = factors[n]
            if n and not factor.operator:
                ambiguity.check_juxtaposition(self.scanner, factors[n - 1], factor, dividing)
            dividing = n > 0 and factor.operator == "/"
            value, length = self._leading(factors[n:], alone=len(factors) == 1)
            if dividing and isinstance(value, tree.Matrix):
                refuse(factor.item, "division by a matrix")
            (below if dividing else above).append(negated(value) if factor.negated else value)
            n += length
        if self.scanner.syntax == "mathematica" and sum(isinstance(x, tree.Matrix) for x in above) > 1:
            refuse(factors[0].item, "Mathematica multiplies lists entry by entry, which is not read")
        return divided(multiplied(above), multiplied(below)) if below else multiplied(above)

    def _leading(self, factors: Sequence[Factor], alone: bool) -> tuple[Node, int]:
        """The first operand of a product, and how many factors it takes up."""
        head = factors[0]
        if is_token(head.primary, "BIG"):
            return self._big_operator(head, factors[1:]), len(factors)
        if is_token(head.primary, "FUNCTION"):
            return self._prefix_function(factors), 2
        if operator := self._operator(factors):
            length = operator.length if operator.body else len(factors)
            return self._derivative(operator, factors), length
        if not alone:
            ambiguity.check_invisible_group(self.scanner, head.primary)
        beside = next((factor for factor in factors[1:2] if not factor.operator), None)
        ambiguity.check_special_brackets(self.scanner, head, beside)
        return self.number(head.item), 1

    def _operator(self, factors: Sequence[Factor]) -> Operator | None:
        d_is_a_variable = self.scanner.only_arithmetic or "d" in (*self.scanner.declared, *self.indices)
        return None if d_is_a_variable or self.scanner.syntax == "mathematica" else operator_at(factors)

    def _derivative(self, operator: Operator, factors: Sequence[Factor]) -> Node:
        head, rest = factors[0].item, factors[operator.length :]
        names = [self.variable(letter) for letter, _ in operator.variables]
        orders = [tree.ONE if order is None else self.scalar(order) for _, order in operator.variables]
        total = tree.ONE if operator.total_order is None else self.scalar(operator.total_order)
        numbers = [order.value for order in orders if isinstance(order, tree.Number)]
        if orders != [total] and (len(numbers) < len(orders) or tree.number(sum(numbers)) != total):
            refuse(head, "the orders above and below this derivative differ")
        if operator.body:
            if rest and not rest[0].operator and ambiguity.is_lone_argument(rest[0].primary):
                refuse(rest[0].item, "a point, or a factor? Write |_{p=1} for a point")
        elif not rest or rest[0].operator:
            refuse(head, "this derivative has no formula after it")
        else:
            letters = {*names, "q"} if "p" in names else set(names)
            ambiguity.check_reach(rest, letters, of_derivative=True)
            for n in range(operator.length + 1, len(factors)):
                if self._operator(factors[n:]) and not self._operator(rest):
                    refuse(factors[n].item, "is this differentiated twice? Put brackets around each part")
        body = self._multiply(operator.body or rest)
        if isinstance(body, tree.At) and body.variable in names:  # the point comes after the derivative
            return replace(body, body=_differentiated(body.body, names, orders))
        self._check_dependence(head, body, names)
        self.scanner.notes.append("a derivative holds all other letters constant")
        return _differentiated(body, names, orders)

    def _check_dependence(self, head: Parsed, body: Node, names: Sequence[str]) -> None:
        if any(isinstance(part, tree.At) and part.variable in names for part in body.children):
            refuse(head, "is the point put in before or after this derivative? Add brackets")
        varying = {*names, "q"} if "p" in names else set(names)
        others = body.free_names if isinstance(body, tree.Name) else body.free_names - set("ijkn")
        if others and not body.free_names & varying:
            unknown = min(others)
            refuse(head, f"how {unknown} depends on {names[0]} is not known; write out what it stands for")

    def _point(self, node: Parsed, relation: str = "==") -> tuple[str, Node]:
        """The variable and value of s = 1."""
        node = inside(node)
        if not is_branch(node, "relation") or node.children[1::2] != [relation]:
            refuse(node, "a point such as s = 1 is needed here, or s -> 1 in Mathematica")
        return self.variable(node.children[0]), self.scalar(node.children[2])

    def _evaluated(self, before: Sequence[Factor], bar: Factor, after: Sequence[Factor]) -> Node:
        value = _at(self._multiply(before), *self._point(bar.item.children[-1]))
        if not after:
            return value
        if after[0].operator == "/":
            refuse(after[0].item, "put brackets around the value at this point")
        return multiplied([value, self._multiply(after)])

    def _replacement(self, node: Branch) -> Node:
        body, _, rules = node.children
        listed = entries(rules) if is_branch(unwrapped(rules), "bracket") else [rules]
        points = [self._point(rule, "->") for rule in listed]
        if len(points) > 1 and any(name in value.free_names for name, _ in points for _, value in points):
            refuse(rules, "these replacements depend on each other; make them one at a time")
        result = self.number(body)
        for name, value in points:
            result = _at(result, name, value)
        return result

    def _prefix_function(self, factors: Sequence[Factor]) -> Node:
        """A function written before its argument."""
        head, name = factors[0], str(factors[0].primary)
        if len(factors) == 1 or factors[1].operator:
            refuse(head.item, f"{name} needs an argument")
        argument, outer_scripts = factors[1], []
        if is_branch(argument.primary, "bracket") and argument.primary.children[0] != "|":
            if argument.scripts and self.scanner.latex:
                refuse(argument.scripts[0], rf"is this inside {name}? Write (\{name} x)^2 or \{name}(x^2)")
            arguments, outer_scripts = [self.value(x) for x in entries(argument.primary)], argument.scripts
        else:
            arguments = [self.number(argument.item)]
            for after in factors[2:3]:
                if after.operator != "*" and not is_token(after.primary, "FUNCTION", "CALL"):
                    refuse(after.item, f"is this inside {name}? Put its argument in brackets")
        scripts = head.scripts_by_mark()
        if "_" in scripts and name == "log" and len(arguments) == 1:
            arguments.append(self.number(scripts["_"]))
        elif "_" in scripts:
            refuse(head.item, f"{name} takes no subscript")
        value = self._apply(name, arguments)
        if "^" in scripts:
            exponent = self.number(scripts["^"])
            if not (isinstance(exponent, tree.Number) and exponent.value.q == 1 and exponent.value > 0):
                refuse(head.item, f"an inverse or a power? Write ({name}(x))^n")
            value = applied("pow", [value, exponent])
        return self._with_scripts(value, outer_scripts)

    def _apply(self, name: str, arguments: list[Node]) -> Node:
        if name == "log" and len(arguments) == 1:
            self.bare_log = True
            self.scanner.notes.append("log is to base " + str(self.log_base or "e"))
            if self.log_base:
                arguments = [*arguments, tree.number(self.log_base)]
        return divided(*arguments) if name == "frac" else applied(name, arguments)

    def _big_operator(self, head: Factor, body: Sequence[Factor]) -> Node:
        scripts = head.scripts_by_mark()
        below = inside(scripts["_"]) if "_" in scripts else None
        if not is_branch(below, "relation") or below.children[1::2] != ["=="]:
            below = None
        if below is None or "^" not in scripts or not body or body[0].operator:
            refuse(head.item, r"a sum needs both limits and a term, as in \sum_{j=0}^{i} p^j")
        index, _, low = below.children
        if head.primary == "Product":
            ambiguity.check_reach(body, {str(unwrapped(index))}, of_derivative=False)
        limits = self.scalar(low), self.scalar(scripts["^"])
        return self._over_range(str(head.primary), lambda: self._multiply(body), index, *limits)

    def _over_range(self, name: str, term: Callable[[], Node], index: Parsed, low: Node, high: Node) -> Node:
        index = unwrapped(index)
        if not is_token(index, "NAME"):
            refuse(index, "the index must be one letter")
        if index in low.free_names | high.free_names or index in self.indices:
            refuse(index, f"{index} is both the index and something else; rename the index")
        if len(self.indices) > MAX_NESTING:
            refuse(index, f"sums nest deeper than the limit of {MAX_NESTING}")
        self.indices.append(str(index))
        body = term()
        self.indices.pop()
        if isinstance(body, tree.Matrix):
            refuse(index, "sums of matrices are not supported")
        kind = tree.Sum if name == "Sum" else tree.Product
        return kind(body, str(index), low, high, position=index.start_pos)

    def _item(self, node: Branch) -> Node:
        primary, scripts = node.children[0], Factor(node).scripts
        if not scripts:
            return self.value(primary)
        ambiguity.check_invisible_group(self.scanner, primary, raised=True)
        below = next((script for script in scripts[:2] if script.children[0] == "_"), None)
        if below is None:
            return self._with_scripts(self.number(primary), scripts)
        label = inside(below.children[1])
        if is_branch(primary, "bracket") and is_branch(label, "relation") and len(scripts) == 1:
            return _at(self.number(primary), *self._point(label))
        return self._with_scripts(self._labelled(primary, label), [s for s in scripts if s is not below])

    def _labelled(self, letter: Parsed, label: Parsed) -> Node:
        varying = is_token(label, "NAME") and (label in self.indices or label in ("i", "j", "k", "n"))
        if not is_token(letter, "NAME") or not is_token(label, "NAME", "NUMBER") or varying:
            refuse(label, "a subscript must be a fixed label, as in p_1; write out what this stands for")
        return tree.Name(f"{self.variable(letter)}_{label}", position=letter.start_pos)

    def _with_scripts(self, value: Node, scripts: Sequence[Branch]) -> Node:
        while scripts and is_token(scripts[0].children[0], "METHOD"):
            method, arguments = scripts[0].children
            read = self._diff if method == "diff" else self._subs
            value, scripts = read(value, entries(arguments)), scripts[1:]
        if scripts and scripts[0].children[0] == "!":
            value, scripts = applied("factorial", [value]), scripts[1:]
        if any(script.children[0] != "^" for script in scripts) or self.scanner.latex and len(scripts) > 1:
            refuse(scripts[-1], "these marks read two ways; add brackets")
        if len(scripts) > MAX_NESTING:
            refuse(scripts[0], f"powers nest deeper than the limit of {MAX_NESTING}")
        exponent = None
        for script in reversed(scripts):
            base = self.number(script.children[-1])
            exponent = base if exponent is None else applied("pow", [base, exponent])
            if is_token(script.children[1], "SIGN") and script.children[1] == "-":
                exponent = negated(exponent)
        return value if exponent is None else applied("pow", [value, exponent])

    def _diff(self, body: Node, arguments: Sequence[Parsed]) -> Node:
        """After the formula come variables, pairs of a variable and an order, or a variable and a number."""
        names: list[str] = []
        orders: list[Node] = []
        for argument in map(unwrapped, arguments):
            if is_token(argument, "NUMBER") and orders[-1:] == [tree.ONE]:
                orders[-1] = self.value(argument)
            elif is_branch(argument, "bracket") and len(argument.children) == 3:
                names.append(self.variable(argument.children[1]))
                orders.append(self.scalar(argument.children[2]))
            else:
                names.append(self.variable(argument))
                orders.append(tree.ONE)
        if not names:
            raise Refusal("a derivative needs its variable, as in diff(p^2, p) or D[p^2, p]")
        return _differentiated(body, names, orders)

    def _subs(self, body: Node, arguments: Sequence[Parsed]) -> Node:
        if len(arguments) != 2:
            raise Refusal("a substitution takes one variable and its value")
        return _at(body, self.variable(arguments[0]), self.scalar(arguments[1]))

    def _bracket(self, node: Branch) -> Node:
        kind, *contents = node.children
        if kind == "|":
            return applied("abs", [self.number(entry) for entry in contents])
        if len(contents) == 1 and not (kind == "{" and self.scanner.syntax == "mathematica"):
            return self.value(contents[0])
        values = [self.number(entry) for entry in contents]
        rows = [value for value in values if isinstance(value, tree.Matrix)]
        return stacked(rows) if len(rows) == len(values) else matrix_of([values])

    def _command(self, node: Branch) -> Node:
        name, *arguments = node.children
        return self._apply(str(name), [self.number(argument) for argument in arguments])

    def _infix(self, node: Branch) -> Node:
        _, top, name, bottom = node.children
        return self._apply(str(name), [self.number(top), self.number(bottom)])

    def _call(self, node: Branch) -> Node:
        name, arguments = str(node.children[0]), entries(node.children[1])
        if name in ("Sum", "Product"):
            return self._range_call(name, arguments)
        if name == "Piecewise":
            return self._piecewise(arguments, mathematica=first_token(node.children[1]) == "[")
        if name == "Matrix" and len(arguments) == 1:
            return matrix_of([[*map(self.scalar, entries(row))] for row in entries(arguments[0])])
        if name in ("And", "Or"):
            return (tree.And if name == "And" else tree.Or)(tuple(map(self.condition, arguments)))
        if name in ("Derivative", "Subs"):
            read = self._diff if name == "Derivative" else self._subs
            return read(self.number(arguments[0]), arguments[1:])
        if name == "Subscript" and len(arguments) == 2:
            return self._labelled(*map(unwrapped, arguments))
        if name in ROOT_FUNCTIONS:
            return root_call(name, [self._perhaps_function(argument) for argument in arguments])
        return self._apply(name, [self.value(argument) for argument in arguments])

    def _perhaps_function(self, node: Parsed) -> tuple[str | None, Node]:
        """The variable and body of a Lambda; for anything else, None and its value."""
        node = unwrapped(node)
        if is_branch(node, "call") and node.children[0] == "Lambda" and len(entries(node.children[1])) == 2:
            variable, body = entries(node.children[1])
            return self.variable(variable), self.scalar(body)
        return None, self.scalar(node)

    def _range_call(self, name: str, arguments: Sequence[Parsed]) -> Node:
        if len(arguments) != 2:
            raise Refusal(f"{name} takes a term and one range; nest them for more")
        index, *ends = entries(arguments[1])
        limits = [self.scalar(end) for end in ends]
        if len(limits) == 1 and self.scanner.syntax == "mathematica":
            limits.insert(0, tree.ONE)
        if len(limits) != 2:
            refuse(arguments[1], "a range is an index and two limits")
        return self._over_range(name, lambda: self.number(arguments[0]), index, *limits)

    def _piecewise(self, arguments: Sequence[Parsed], mathematica: bool) -> Node:
        if not mathematica:
            return self._cases([entries(argument) for argument in arguments])
        if len(arguments) > 2:
            raise Refusal("Piecewise takes a list of cases and one default")
        cases = self._cases([entries(pair) for pair in entries(arguments[0])])
        default = self.scalar(arguments[1]) if arguments[1:] else tree.ZERO
        if default == tree.UNDEFINED:
            return cases
        return tree.Cases((*cases.values, default), (*cases.conditions, tree.TRUE))

    def _cases(self, rows: Sequence[Sequence[Parsed]]) -> tree.Cases:
        if any(len(row) != 2 for row in rows):
            raise Refusal("each case needs a value and then its condition; in LaTeX, with & between them")
        values, conditions = zip(*((self.scalar(value), self.condition(when)) for value, when in rows))
        return tree.Cases(values, conditions)

    def _grid(self, node: Branch) -> Node:
        rows: list[list[Parsed]] = [[]]
        for child in node.children[1:]:
            if is_token(child, "ROW"):
                rows.append([])
            elif not is_token(child, "CELL"):
                rows[-1].append(child)
        rows = [row for row in rows if row]
        if not rows:
            refuse(node, "this environment is empty")
        if node.children[0] == "matrix":
            return matrix_of([[self.scalar(cell) for cell in row] for row in rows])
        return self._cases(rows)


def _at(body: Node, variable: str, value: Node) -> Node:
    return entrywise(body, lambda entry: tree.At(entry, variable, value))


def _differentiated(body: Node, names: Sequence[str], orders: Sequence[Node]) -> Node:
    def of_entry(entry: Node) -> Node:
        for name, order in zip(names, orders):
            entry = tree.Derivative(entry, name, order)
        return entry

    return entrywise(body, of_entry)
