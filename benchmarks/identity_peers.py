"""What sympy and Maxima make of a statement: True, False, or None if they leave it open.

Each gets the statement's ranges and assumptions, and tries its simplifiers in turn, the cheapest first.
"""

import ast
import subprocess

import sympy as sp
from corpus import CHANCES, LEAST_WHOLE, parsed

SYMPY_NAMES = {"Pi": sp.pi, "min": sp.Min, "abs": sp.Abs}
SYMPY_SIMPLIFIERS = (
    sp.factor,
    sp.simplify,
    lambda x: sp.simplify(sp.combsimp(x)),
    lambda x: sp.simplify(sp.gammasimp(sp.expand_func(x.rewrite(sp.gamma)))),
    lambda x: sp.simplify(sp.expand(sp.expand_log(x.replace(sp.log, lambda y: sp.log(sp.factor(y)))))),
)

MAXIMA_NAMES = {
    "Pi": "%pi",
    "oo": "inf",
    "Sum": "sum",
    "Product": "product",
    "Integral": "integrate",
    "Limit": "limit",
    "Derivative": "diff",
}
# A question to the user, such as "Is p positive?", becomes an error, which leaves that attempt open.
MAXIMA_SCRIPT = """
:lisp (defun retrieve (&rest question) (declare (ignore question)) (merror "it asks a question"))
display2d: false$ load(simplify_sum)$ harmonic_number_expand: true$ {facts}$
tried(f, e) := first(append(errcatch(apply(f, [e])), [e]))$
summers: [lambda([e], tried(simplify_sum, tried(simplify_product, e))),
    lambda([e], tried(simplify_sum, ev(e, simpsum, simpproduct))),
    lambda([e], tried(simplify_sum, ev(expand(e), simpsum, simpproduct)))]$
simplifiers: [identity, factor, radcan, lambda([e], ratsimp(minfactorial(makefact(e)))),
    lambda([e], radcan(factcomb(minfactorial(makefact(e))))), lambda([e], radcan(logcontract(expand(e)))),
    lambda([e], block([gamma_expand: true], radcan(makegamma(e)))),
    lambda([e], block([algebraic: true], ratsimp(radcan(e)))), lambda([e], radcan(harmonic_to_psi(e)))]$
answer: unknown$ start: elapsed_real_time()$
for sides in errcatch([{left}, {right}]) do for summer in summers while answer = unknown do
    block([gap: tried(summer, sides[1]) - tried(summer, sides[2])],
        for f in simplifiers while answer = unknown do
            answer: first(append(errcatch(block([e: apply(f, [gap])], is({test}))), [unknown])))$
print("ANSWER", answer, elapsed_real_time() - start)$
"""


def sympy_symbol(letter, assumptions):
    if letter in LEAST_WHOLE:
        return sp.Symbol(letter, integer=True, **{"positive" if LEAST_WHOLE[letter] else "nonnegative": True})
    if letter in CHANCES or f"{letter} > 0" in assumptions:
        return sp.Symbol(letter, positive=True)
    return sp.Symbol(letter, real=True)


def ranges_by_substitution(symbols, conditions):
    """A symbol can assume no more than a sign, so a chance becomes 1/(1 + u) for a positive u, and so on."""
    values = {x: 1 / (1 + sp.Dummy(positive=True)) for x in symbols if x.name in CHANCES}
    for condition in conditions:
        if condition == sp.true:
            continue
        last = max(condition.free_symbols, key=str)
        (bound,) = sp.solve(condition.lhs - condition.rhs, last)
        sign = "positive" if condition.rel_op in ("<", ">") else "nonnegative"
        slack = sp.Dummy(integer=last.is_integer, **{sign: True})
        values[last] = bound / (1 + slack) if last.name in CHANCES else bound + slack
    return values


def by_sympy(statement):
    symbols = {letter: sympy_symbol(letter, statement.assumptions) for letter in statement.letters()}
    indices = {letter: sp.Symbol(letter, integer=True) for letter in ("j", "l")}
    names = SYMPY_NAMES | indices | {"n": sympy_symbol("n", ())} | symbols
    left, right, *conditions = (
        sp.sympify(text, names) for text in (statement.left, statement.right, *statement.assumptions)
    )
    ranges = ranges_by_substitution(symbols.values(), conditions)
    gap = attempt(lambda x: x.doit(), left - right)
    in_ranges = attempt(lambda x: x.subs(ranges).doit(), gap)
    for simplify in SYMPY_SIMPLIFIERS:
        for form in dict.fromkeys([gap, in_ranges]):
            outcome = attempt(lambda x: sp.Rel(x, 0, statement.relation), attempt(simplify, form))
            if outcome is sp.true or outcome is sp.false:
                return bool(outcome)
    if statement.relation == "==":
        outcome = attempt(lambda x: x.equals(0), in_ranges)
    else:
        outcome = attempt(lambda x: by_least_value(x, statement.relation), in_ranges)
    return outcome if isinstance(outcome, bool) else None


def by_least_value(gap, relation):
    """It fails unless there is one variable. Over the reals, it can confirm for whole numbers too."""
    (variable,) = gap.free_symbols
    domain = (
        sp.Interval(0, sp.oo, left_open=bool(variable.is_positive)) if variable.is_nonnegative else sp.Reals
    )
    least = sp.minimum(gap if relation in (">", ">=") else -gap, variable, domain)
    if least > 0 or (least == 0 and relation in ("<=", ">=")):
        return True
    return False if least < 0 and not variable.is_integer else None


def attempt(function, value):
    """The `value` as it was, if sympy fails on it."""
    try:
        return function(value)
    except Exception:
        return value


class InMaxima(ast.NodeTransformer):
    def visit_Name(self, node):
        return ast.Name(MAXIMA_NAMES.get(node.id, node.id))

    def visit_Call(self, node):
        """The limits of a sum are arguments like any other."""
        self.generic_visit(node)
        node.args = [x for argument in node.args for x in getattr(argument, "elts", [argument])]
        return node


def maxima_facts(statement):
    for letter in statement.letters():
        if letter in LEAST_WHOLE:
            yield f"declare({letter}, integer), assume({letter} >= {LEAST_WHOLE[letter]})"
        elif letter in CHANCES:
            yield f"assume({letter} > 0, {letter} < 1)"
    yield from (f"assume({assumption})" for assumption in statement.assumptions)


def maxima_script(statement):
    left, right = (ast.unparse(InMaxima().visit(parsed(side))) for side in (statement.left, statement.right))
    test = "equal(e, 0)" if statement.relation == "==" else f"e {statement.relation} 0"
    return MAXIMA_SCRIPT.format(
        facts=f"[{', '.join(maxima_facts(statement))}]", left=left, right=right, test=test
    )


def by_maxima(statement, seconds):
    """The answer and its time, by Maxima's own clock. It raises `TimeoutExpired` after `seconds`."""
    command = ["maxima", "--very-quiet"]
    script = maxima_script(statement)
    output = subprocess.run(command, input=script, capture_output=True, text=True, timeout=seconds).stdout
    _, found, rest = output.rpartition("\nANSWER ")
    if not found:
        raise RuntimeError(f"Maxima gave no answer on {statement}:\n{output}")
    answer, taken = rest.split()[:2]
    return {"true": True, "false": False}.get(answer), float(taken)
