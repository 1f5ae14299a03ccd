"""P(X_i = 0), and its limit."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import sympy as sp
from flint import arb, ctx

from exactsub.kernels.fixed_points import least_fixed_point
from exactsub.kernels.linear_algebra import reachable
from exactsub.kernels.offspring import product, step
from exactsub.kernels.real_roots import RealRoot, real_roots
from exactsub.notation.field import factored
from exactsub.notation.flint_conversion import algebraic_number, to_flint_poly
from exactsub.notation.numbers import Approximation, approximate, certified, enclose
from exactsub.notation.root_nodes import LeastRoot
from exactsub.notation.symbols import phi
from exactsub.quantities.closed_forms.radicals import geometric_root
from exactsub.quantities.distribution import probability
from exactsub.quantities.laws import nested_generating_function
from exactsub.quantities.spectrum import classes, perron, spectral_field
from exactsub.rules.rule import Rule
from exactsub.support.errors import NotAvailable

_EXACT_DEGREE = 200
_ELIMINATION_DEGREE = 32
_USE_DIGITS = "the limit has no exact form that can be found; use --digits, with a number for each parameter"


def extinction(rule: Rule, index: sp.Expr, in_q: bool = False) -> sp.Expr:
    """The chance that the letter is absent at iteration i. For the paper's rule: extinct by then."""
    if index == sp.oo:
        return _percolation_limit(*rule.percolation) if rule.percolation else _Survival(rule).exact()
    if index.is_Integer and rule.length_symbols and not in_q:
        return nested_generating_function(rule, int(index), sp.S.Zero)
    return probability(rule, index, sp.S.Zero, in_q)


def limit_digits(rule: Rule, digits: int) -> Approximation:
    survival = _Survival(rule)
    if not survival.unknown:
        return approximate(survival.exact(), digits)
    return certified(survival.enclose, digits)


def _percolation_limit(k: sp.Expr, p: sp.Expr) -> sp.Expr:
    """With w = q + p phi, the equation phi = w^k reads w + ... + w^(k-1) = q/p, once w = 1 is divided out."""
    if k == 1:
        return sp.Piecewise((0, sp.Eq(p, 1)), (1, True))
    if p in (0, 1) or (k * p).is_number and k * p <= 1:
        return sp.Integer(int(p != 1))
    if not k.is_Integer or k > 5:
        if k.is_Integer and p.is_number and k > _EXACT_DEGREE:
            raise NotAvailable(_USE_DIGITS)
        return LeastRoot((1 - p + p * phi) ** k - phi, phi)
    w = geometric_root(int(k) - 1, (1 - p) / p)
    value = w**k if k == 2 else (w - 1 + p) / p
    return sp.Piecewise((1, p <= 1 / k), (sp.together(value) if k == 3 else value, True))


class _Survival:
    """The limit of P(X_i = 0) for any rule.

    Call a letter lasting if it can produce the counted letter after arbitrarily many steps. Unless some
    class merely renews itself, the lasting letters die out or become infinitely many. In the second case
    the counted letter is present in the limit, provided that no period keeps it away.
    """

    def __init__(self, rule: Rule) -> None:
        self.rule = rule = rule.support()
        ancestors = rule.ancestors(rule.letter)
        cyclic = set("".join(classes(rule, ancestors)))
        self.lasting = "".join(a for a in ancestors if cyclic & set(reachable(a, rule.children)))
        self.known: dict[str, int] = {a: 1 for a in rule.letters if a not in self.lasting}
        self.unknown = ""
        if self._surely_present():
            self.known = dict.fromkeys(rule.letters, 0)
            return
        self._check_structure()
        mortal = set(self.known)
        for _ in self.lasting:
            mortal |= {a for a in self.lasting if any(set(word) <= mortal for word, _ in rule[a].pieces)}
        self.known |= {a: 0 for a in self.lasting if a not in mortal}
        if not rule.symbols:
            self._mark_doomed()
        self.unknown = "".join(a for a in self.lasting if a not in self.known)

    def _eventually(self, pick: Callable[[Iterable[bool]], bool]) -> list[set[str]]:
        """The cycle of sets of letters that (surely, or possibly) hold the counted letter after n steps."""
        history = [{self.rule.letter}]
        while True:
            holds = history[-1]
            following = {
                a for a in self.rule.letters if pick(bool(holds & set(w)) for w, _ in self.rule[a].pieces)
            }
            if following in history:
                return history[history.index(following) :]
            history.append(following)

    def _surely_present(self) -> bool:
        return all(holds & set(self.rule.start) for holds in self._eventually(all))

    def _check_structure(self) -> None:
        rule = self.rule
        for group in classes(rule, self.lasting):
            if all(rule[a].draws * sum(map(w.count, group)) == 1 for a in group for w, _ in rule[a].pieces):
                raise NotAvailable(
                    f"the letters {', '.join(group)} renew themselves exactly, so the limit is no "
                    "fixed point "
                    "of the rule and is not derived; give a large -i with --digits"
                )
        if not all(set(self.lasting) <= holds for holds in self._eventually(any)):
            raise NotAvailable(
                f"letter {rule.letter} recurs with a period, so there may be no limit; give -i"
            )

    def _mark_doomed(self) -> None:
        """A mortal letter dies surely unless it reaches a growing class or an immortal letter."""
        rule, field = self.rule, spectral_field(self.rule)
        lively = {a for a, value in self.known.items() if not value}
        for group in classes(rule, self.lasting):
            if perron(rule, group, field).sample.compare(RealRoot.at(1)) > 0:
                lively |= set(group)
        self.known |= {a: 1 for a in self.lasting if not lively & set(reachable(a, rule.children))}

    def _system(self, values: list[Any], convert: Callable[[sp.Expr], Any]) -> tuple[list[Any], Any]:
        """The right-hand sides for the unknown letters, and the start word's chance."""
        rule = self.rule
        every = [dict(zip(self.unknown, values)).get(a, self.known.get(a)) for a in rule.letters]
        images = dict(zip(rule.letters, step(rule.offspring(rule.letters, convert), every)))
        return [images[a] for a in self.unknown], product(every, rule.counts(rule.start, rule.letters))

    def enclose(self, bits: int) -> arb:
        def image(values: list[Any]) -> list[Any]:
            return self._system(values, enclose)[0]

        return arb(self._system(least_fixed_point(image, len(self.unknown), bits), enclose)[1])

    def exact(self) -> sp.Expr:
        unknowns = [phi] if len(self.unknown) == 1 else [sp.Dummy(a) for a in self.unknown]
        system, total = self._system(unknowns, lambda chance: chance)
        total = sp.S.One * total
        if not total.free_symbols:
            return total
        if len(unknowns) == 1:
            return sp.piecewise_fold(total.subs(phi, _least_solution(system[0])))
        degree = (
            math.prod(sp.Poly(f, *unknowns).total_degree() or 1 for f in system)
            if not self.rule.symbols
            else 0
        )
        if not 0 < degree <= _ELIMINATION_DEGREE:
            raise NotAvailable(_USE_DIGITS)
        basis = sp.groebner(
            [f - x for f, x in zip(system, unknowns)] + [total - phi], *unknowns, phi, order="lex"
        )
        if basis.exprs[-1].free_symbols != {phi}:
            raise NotAvailable(_USE_DIGITS)
        with ctx.workprec(400):
            ball = self.enclose(400)
        roots = [r for r in real_roots(to_flint_poly(basis.exprs[-1], phi)) if r.ball(400).overlaps(ball)]
        if len(roots) != 1 or not ball.is_finite():
            raise NotAvailable(_USE_DIGITS)
        return algebraic_number(roots[0])


def _least_solution(image: sp.Expr) -> sp.Expr:
    """The least solution of phi = image(phi) in [0, 1]."""
    if not image.is_polynomial(phi) or image.free_symbols == {phi}:
        return LeastRoot(image - phi, phi)
    equation = sp.Poly(image - phi, phi)
    quotient, remainder = sp.div(equation, sp.Poly(phi - 1, phi))
    reduced = quotient if remainder.is_zero else equation
    if reduced.degree() == 0:  # at most one child, so 1 is the only solution
        return sp.S.One
    if reduced.degree() > 2:
        return LeastRoot(image - phi, phi)
    c, b, a = (reduced.coeff_monomial(phi**n) for n in range(3))
    # This form of the root stays finite where the leading coefficient vanishes.
    branch = 1 if remainder.is_zero else -1
    root = (
        factored(-c / b)
        if a == 0
        else factored(-2 * c) / (b + branch * sp.sqrt(sp.expand(b * b - 4 * a * c)))
    )
    if not remainder.is_zero:
        return root
    return sp.Piecewise((1, sp.expand(image.diff(phi).subs(phi, 1)) <= 1), (root, True))
