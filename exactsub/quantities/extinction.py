"""P(X_i = 0), and its limit."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import cast

import sympy as sp
from flint import arb, arb_series, ctx

from exactsub.kernels.fixed_points import least_fixed_point
from exactsub.kernels.linear_algebra import reachable
from exactsub.kernels.offspring import Chance, Element, product, step
from exactsub.kernels.real_roots import RealRoot, real_roots
from exactsub.notation.field import factored
from exactsub.notation.flint_conversion import algebraic_number, to_flint_poly
from exactsub.notation.numbers import Approximation, approximate, certified, enclose
from exactsub.notation.root_nodes import LeastRoot
from exactsub.quantities.closed_forms.radicals import geometric_root
from exactsub.quantities.distribution import probability
from exactsub.quantities.laws import nested_generating_function
from exactsub.quantities.spectrum import classes, perron, spectral_field
from exactsub.rules.rule import Rule
from exactsub.support.errors import NotAvailable

_RADICAL_LENGTH = 5  # up to this k, the paper's rule has its limit in radicals
_EXACT_DEGREE = 200  # up to this k, its limit is isolated as an exact root
_ELIMINATION_DEGREE = 32  # the greatest product of degrees for which a Groebner basis is tried
_ROOT_BITS = 400
_USE_DIGITS = "the limit has no exact form that can be found; use --digits, with a number for each parameter"


def extinction(rule: Rule, index: sp.Expr, in_q: bool = False) -> sp.Expr:
    """The chance that the letter is absent at iteration i. For the paper's rule: extinct by then."""
    if index == sp.oo:
        return _limit(rule)
    if index.is_Integer and rule.length_symbols and not in_q:
        return nested_generating_function(rule, int(index), sp.S.Zero)
    return probability(rule, index, sp.S.Zero, in_q)


def limit_digits(rule: Rule, digits: int) -> Approximation:
    survival = _Survival(rule)
    if not survival.unknown:
        return approximate(survival.exact(), digits)
    return certified(survival.enclose, digits)


def _limit(rule: Rule) -> sp.Expr:
    if rule.percolation:
        return _percolation_limit(*rule.percolation, rule.extinction_variable)
    return _Survival(rule).exact()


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

    `known` holds the letters from which the limit is 0 or 1. From the others, which are `unknown`, it is the
    least fixed point of the generating function.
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
        mortal = self._mortal()
        self.known |= {a: 0 for a in self.lasting if a not in mortal}
        if not rule.symbols:
            self._mark_doomed()
        self.unknown = "".join(a for a in self.lasting if a not in self.known)

    def _mortal(self) -> set[str]:
        """The letters whose descendants may all cease to be lasting."""
        mortal = set(self.rule.letters) - set(self.lasting)
        for _ in self.lasting:
            mortal |= {a for a in self.lasting if any(set(word) <= mortal for word in self._images(a))}
        return mortal

    def _images(self, letter: str) -> list[str]:
        return [word for word, _ in self.rule[letter].pieces]

    def _eventually(self, pick: Callable[[Iterable[bool]], bool]) -> list[set[str]]:
        """The cycle of sets of letters that hold the counted letter after n steps.

        They hold it surely if `pick` is `all`, and possibly if it is `any`.
        """
        history = [{self.rule.letter}]
        while True:
            holds = history[-1]
            following = {
                a for a in self.rule.letters if pick(not holds.isdisjoint(word) for word in self._images(a))
            }
            if following in history:
                return history[history.index(following) :]
            history.append(following)

    def _surely_present(self) -> bool:
        return all(holds & set(self.rule.start) for holds in self._eventually(all))

    def _renews_itself(self, group: str) -> bool:
        """Whether each letter of the class surely has exactly one child in it."""
        return all(
            self.rule[a].draws * sum(map(word.count, group)) == 1 for a in group for word in self._images(a)
        )

    def _check_structure(self) -> None:
        rule = self.rule
        for group in classes(rule, self.lasting):
            if self._renews_itself(group):
                raise NotAvailable(
                    f"the letters {', '.join(group)} renew themselves exactly, "
                    "so the limit is no fixed point of the rule and is not derived; "
                    "give a large -i with --digits"
                )
        if not all(set(self.lasting) <= holds for holds in self._eventually(any)):
            raise NotAvailable(
                f"letter {rule.letter} recurs with a period, so there may be no limit; give -i"
            )

    def _mark_doomed(self) -> None:
        """A mortal letter dies surely unless it reaches a growing class or an immortal letter."""
        rule = self.rule
        field = spectral_field(rule)
        lively = {a for a, value in self.known.items() if not value}
        for group in classes(rule, self.lasting):
            if perron(rule, group, field).sample.compare(RealRoot.at(1)) > 0:
                lively |= set(group)
        self.known |= {a: 1 for a in self.lasting if not lively & set(reachable(a, rule.children))}

    def _for_every_letter(self, values: Sequence[Element]) -> list[Element]:
        """The values of the unknown letters, with the known ones among them."""
        by_letter = self.known | dict(zip(self.unknown, values))
        # Every ring takes the integers 0 and 1 as constants.
        return cast("list[Element]", [by_letter[a] for a in self.rule.letters])

    def _right_sides(
        self, values: Sequence[Element], convert: Callable[[sp.Expr], Chance]
    ) -> list[Element | Chance]:
        """The generating function of each unknown letter, at these values of the unknown letters."""
        rule = self.rule
        images = step(rule.offspring(rule.letters, convert), self._for_every_letter(values))
        return [images[rule.letters.index(a)] for a in self.unknown]

    def _from_start(self, values: Sequence[Element]) -> Element | int:
        """The limit for the start word, from those of the unknown letters."""
        return product(self._for_every_letter(values), self.rule.counts(self.rule.start, self.rule.letters))

    def enclose(self, bits: int) -> arb:
        def system(values: list[arb | arb_series]) -> Sequence[arb | arb_series]:
            return self._right_sides(values, enclose)

        return arb(self._from_start(least_fixed_point(system, len(self.unknown), bits)))

    def exact(self) -> sp.Expr:
        phi = self.rule.extinction_variable
        unknowns: list[sp.Expr] = [phi] if len(self.unknown) == 1 else [sp.Dummy(a) for a in self.unknown]
        total = sp.S.One * self._from_start(unknowns)
        if not total.free_symbols:
            return total
        system = self._right_sides(unknowns, lambda chance: chance)
        if len(unknowns) == 1:
            return sp.piecewise_fold(total.subs(phi, _least_solution(system[0], phi)))
        if self.rule.symbols:
            raise NotAvailable(_USE_DIGITS)
        return self._enclosed_root(_eliminated(system, unknowns, total, phi), phi)

    def _enclosed_root(self, polynomial: sp.Expr, phi: sp.Symbol) -> sp.Expr:
        """The one root of a polynomial in phi that the limit's enclosure holds."""
        with ctx.workprec(_ROOT_BITS):
            ball = self.enclose(_ROOT_BITS)
        roots = [
            root
            for root in real_roots(to_flint_poly(polynomial, phi))
            if root.ball(_ROOT_BITS).overlaps(ball)
        ]
        if len(roots) != 1 or not ball.is_finite():
            raise NotAvailable(_USE_DIGITS)
        return algebraic_number(roots[0])


def _eliminated(system: list[sp.Expr], unknowns: list[sp.Expr], total: sp.Expr, phi: sp.Symbol) -> sp.Expr:
    """A polynomial in phi that has `total` as a root, at every fixed point of the system."""
    degree = math.prod(sp.Poly(f, *unknowns).total_degree() or 1 for f in system)
    if degree > _ELIMINATION_DEGREE:
        raise NotAvailable(_USE_DIGITS)
    equations = [f - x for f, x in zip(system, unknowns)] + [total - phi]
    last = sp.groebner(equations, *unknowns, phi, order="lex").exprs[-1]
    if last.free_symbols != {phi}:
        raise NotAvailable(_USE_DIGITS)
    return last


def _least_solution(image: sp.Expr, phi: sp.Symbol) -> sp.Expr:
    """The least solution of phi = image(phi) in [0, 1]."""
    if not image.is_polynomial(phi) or image.free_symbols == {phi}:
        return LeastRoot(image - phi, phi)
    equation = sp.Poly(image - phi, phi)
    quotient, remainder = sp.div(equation, sp.Poly(phi - 1, phi))
    one_is_a_solution = remainder.is_zero
    reduced = quotient if one_is_a_solution else equation
    if reduced.degree() == 0:  # at most one child, so 1 is the only solution
        return sp.S.One
    if reduced.degree() > 2:
        return LeastRoot(image - phi, phi)
    c, b, a = (reduced.coeff_monomial(phi**n) for n in range(3))
    if a == 0:
        root = factored(-c / b)
    else:
        # This form of the root stays finite where the leading coefficient vanishes.
        branch = 1 if one_is_a_solution else -1
        root = factored(-2 * c) / (b + branch * sp.sqrt(sp.expand(b * b - 4 * a * c)))
    if not one_is_a_solution:
        return root
    mean = sp.expand(image.diff(phi).subs(phi, 1))
    return sp.Piecewise((1, mean <= 1), (root, True))
