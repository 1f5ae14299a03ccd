"""P(X_i = 0), and its limit."""

import sympy as sp
from flint import arb, arb_poly

from exactsub.kernels.balls import bits_for
from exactsub.kernels.fixed_points import least_fixed_point
from exactsub.notation.field import factored
from exactsub.notation.numbers import Approximation, approximate, certified, enclose
from exactsub.notation.root_nodes import LeastRoot
from exactsub.notation.series import constants_in, in_balls
from exactsub.quantities.ball_laws import law_steps
from exactsub.quantities.closed_forms.radicals import geometric_root
from exactsub.quantities.distribution import probability
from exactsub.quantities.geometry import has_empty_image
from exactsub.quantities.law_costs import LawSize
from exactsub.quantities.laws import USE_DIGITS, iterate, nested_generating_function
from exactsub.quantities.single_type import SingleType
from exactsub.quantities.survival import NO_EXACT_LIMIT, Survival
from exactsub.rules.offspring_laws import ARGUMENT, KnownByMoments, Poisson
from exactsub.rules.rule import Rule
from exactsub.support.errors import NoExactForm, NotAvailable
from exactsub.support.limits import capped, expect_steps, require_memory

_RADICAL_LENGTH = 5  # up to this k, the paper's rule has its limit in radicals
_EXACT_DEGREE = 200  # up to this degree, a limit is isolated as an exact root


def extinction(rule: Rule, index: sp.Expr, in_q: bool = False) -> sp.Expr:
    """The chance that the letter is absent at iteration i. For the paper's rule: extinct by then."""
    if index == sp.oo:
        return _limit(rule)
    if index.is_Integer and rule.length_symbols and not in_q:
        return nested_generating_function(rule, int(index), sp.S.Zero)
    return probability(rule, index, sp.S.Zero, in_q)


def word_extinction(rule: Rule, index: sp.Expr) -> sp.Expr:
    """The chance that the whole word is empty."""
    if index == sp.oo:
        return Survival(rule, rule.letters).exact()
    rule.require_length()
    if not has_empty_image(rule):
        return sp.S.Zero
    size = LawSize.of(rule, int(index), rule.letters)
    require_memory(size.peak_bytes(1), "this exact chance", USE_DIGITS)
    expect_steps(size.computing_steps(1) + size.writing_steps(1), "this exact chance", USE_DIGITS)
    field = rule.field()
    return field.factored(iterate(rule, int(index), dict.fromkeys(rule.letters, field.zero), field.of))


def word_extinction_digits(rule: Rule, iterations: int, digits: int) -> Approximation:
    rule.require_length()
    steps = law_steps(rule, iterations, 1, bits_for(digits))
    expect_steps(steps, f"iterating {capped(iterations):.3g} times", "choose a smaller i")
    marks = dict.fromkeys(rule.letters, arb_poly([]))
    return certified(lambda bits: iterate(rule, iterations, marks, enclose)[0], digits)


def limit_digits(rule: Rule, digits: int) -> Approximation:
    if not rule.open_law:
        return Survival(rule, rule.letter).digits(digits)
    process = SingleType(rule)
    sure = _sure_limit(process)
    if sure is not None:
        return approximate(sure, digits)
    function = process.law.function

    def enclosure(bits: int) -> arb:
        (root,) = least_fixed_point(lambda values: [in_balls(function, ARGUMENT, values[0])], 1, bits)
        return root**process.ancestors

    return certified(enclosure, digits)


def _limit(rule: Rule) -> sp.Expr:
    if rule.percolation:
        return _percolation_limit(*rule.percolation, rule.extinction_variable)
    if rule.open_law:
        return _limit_of_law(SingleType(rule))
    if rule.law and rule.productions[0].draws.is_Integer and rule.productions[0].draws > _EXACT_DEGREE:
        raise NoExactForm(NO_EXACT_LIMIT)
    return Survival(rule, rule.letter).exact()


def _sure_limit(process: SingleType) -> sp.Expr | None:
    """0 or 1, where a law whose mean is a number makes it so."""
    law = process.law
    if isinstance(law, KnownByMoments):
        if law.mean.free_symbols or process.regime() > 0:
            return None
        if process.regime() < 0:
            return sp.S.One
        return sp.Piecewise((0, sp.Eq(law.moments(2)[2] - 1, 0)), (1, True))  # one sure child never dies
    if law.function.subs(ARGUMENT, 0) == 0:
        return sp.S.Zero
    try:
        mean = law.mean
    except NotAvailable:  # it may be infinite. A root below 1 is then certified without it
        return None
    return sp.S.One if not mean.free_symbols and process.regime() <= 0 else None


def _limit_of_law(process: SingleType) -> sp.Expr:
    sure = _sure_limit(process)
    if sure is not None:
        return sure
    phi = process.rule.extinction_variable
    function = process.rule.offspring_function(phi)
    if isinstance(process.law, Poisson):
        mean = process.law.mean
        root = -sp.LambertW(-mean * sp.exp(-mean)) / mean
    elif not constants_in([function]) and all(abs(x.exp) <= _EXACT_DEGREE for x in function.atoms(sp.Pow)):
        root = _root_of_quotient(function, phi)
    elif process.rule.symbols:
        root = LeastRoot(function - phi, phi)
    else:
        raise NoExactForm(NO_EXACT_LIMIT)
    value = root**process.ancestors
    if isinstance(root, LeastRoot):
        return value
    return process.by_regime(below=lambda: sp.S.One, at=lambda: sp.S.One, above=lambda: value)


def _root_of_quotient(function: sp.Expr, phi: sp.Symbol) -> sp.Expr:
    """The least fixed point of a rational function, whose divisor has no zero in [0, 1]."""
    equation = sp.Poly(sp.numer(sp.cancel(function - phi)), phi)
    if equation.degree() == 2:  # its other root is 1
        return factored(equation.coeff_monomial(sp.S.One) / equation.LC())
    return LeastRoot(sp.factor(equation.as_expr()), phi)


def _percolation_limit(k: sp.Expr, p: sp.Expr, phi: sp.Symbol) -> sp.Expr:
    """With w = q + p phi, the equation phi = w^k reads w + ... + w^(k-1) = q/p, once w = 1 is divided out."""
    if k == 1:
        return sp.Piecewise((0, sp.Eq(p, 1)), (1, True))
    if p == 1:
        return sp.S.Zero
    mean = k * p
    if p == 0 or (mean.is_number and mean <= 1):
        return sp.S.One
    if not k.is_Integer or k > _RADICAL_LENGTH:
        if k.is_Integer and p.is_number and k > _EXACT_DEGREE:
            raise NoExactForm(NO_EXACT_LIMIT)
        return LeastRoot((1 - p + p * phi) ** k - phi, phi)
    w = geometric_root(int(k) - 1, (1 - p) / p)
    value = w**k if k == 2 else (w - 1 + p) / p
    return sp.Piecewise((1, p <= 1 / k), (sp.together(value) if k == 3 else value, True))
