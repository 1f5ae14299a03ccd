"""Check the certificates in the output of `--steps --format json` again, with sympy's arithmetic alone.

That a term is the difference of its antidifference is checked symbolically. Its ends, its poles, the
recurrence and the bases are checked at exact small values. Nothing here imports exactsub.
"""

import itertools
import re
from collections import Counter
from dataclasses import dataclass, replace

import sympy as sp

LEAST_WHOLE = {"i": 1, "n": 1, "k": 2, "j": 0, "m": 0, "x": 0}
WHOLE_VALUES = 4  # of each letter
OTHER_VALUES = (sp.Rational(2, 7), sp.Rational(3, 5))
FAR = 10**4  # stands for infinity, where an antidifference is within NEAR of its limit
NEAR = sp.Rational(1, 1000)
FIRST_TERMS = 6  # of a series


class Objection(Exception):
    pass


@dataclass(frozen=True)
class Place:
    """What the steps above a step have said."""

    conditions: tuple = ()
    summand: sp.Expr | None = None  # of a recurrence for one sum, combined


def require(holds, complaint):
    if not holds:
        raise Objection(complaint)


def at(formula, point):
    """Its exact value, with every sum and product written out."""
    if isinstance(formula, sp.Subs):
        values = (at(value, point) for value in formula.point)
        return at(formula.expr, point | dict(zip(formula.variables, values)))
    if isinstance(formula, sp.Sum | sp.Product):
        *inner, (index, low, high) = formula.limits
        body = formula.func(formula.function, *inner) if inner else formula.function
        parts = [at(body, point | {index: n}) for n in whole_range(low, high, point)]
        return sp.Add(*parts) if isinstance(formula, sp.Sum) else sp.Mul(*parts)
    if formula.has(sp.Sum, sp.Product, sp.Subs):
        return formula.func(*(at(part, point) for part in formula.args))
    return formula.xreplace(point)


def whole_range(low, high, point):
    first, last = at(low, point), at(high, point)
    return [first + n for n in range(FIRST_TERMS if last == sp.oo else last - first + 1)]


def values_of(letter):
    if letter.name in LEAST_WHOLE:
        return [sp.Integer(LEAST_WHOLE[letter.name] + n) for n in range(WHOLE_VALUES)]
    return OTHER_VALUES


def points(formulas, conditions, bound=()):
    letters = sorted(sp.Tuple(*formulas, *conditions).free_symbols - set(bound), key=str)
    grid = (dict(zip(letters, values)) for values in itertools.product(*map(values_of, letters)))
    return [point for point in grid if all(each.xreplace(point) for each in conditions)]


def is_zero(number):
    def from_its_fraction(x):
        return sp.gamma(x % 1) * sp.rf(x % 1, sp.floor(x))

    return sp.expand(sp.radsimp(number.rewrite(sp.gamma).replace(sp.gamma, from_its_fraction))) == 0


def cancels(formula):
    """With gamma(x + 1) = x gamma(x) and a^(x + 1) = a a^x, it is the rational function 0."""
    in_gammas = formula.rewrite(sp.gamma).replace(sp.gamma, lambda x: sp.expand_func(sp.gamma(sp.expand(x))))
    atoms = {}

    def named(part):
        return atoms.setdefault(part, sp.Dummy())

    def split(power):
        whole, rest = sp.expand(power.exp).as_coeff_Add()
        factors = (term.as_coeff_Mul() for term in sp.Add.make_args(rest))
        return power.base**whole * sp.Mul(*(named((power.base, x)) ** times for times, x in factors))

    plain = in_gammas.replace(lambda x: x.is_Pow and not x.exp.is_number, split)
    plain = plain.xreplace({gamma: named(gamma) for gamma in plain.atoms(sp.gamma)})
    return sp.expand(sp.numer(sp.together(plain))) == 0


def check_telescoping(formulas, place):
    """Whether a small point lies in its case, so that its ends could be checked too."""
    names = ("term", "antidifference", "index", "low", "high", "value")
    term, antidifference, index, low, high, value = (formulas[name] for name in names)
    following = antidifference.subs(index, index + 1)
    require(cancels((following - antidifference) / term - 1), "the term is not the difference")
    if "certificate" in formulas:
        require(cancels(formulas["certificate"] * term / antidifference - 1), "the certificate is wrong")

    summands = [] if place.summand is None else [place.summand]
    tried = points([term, low, high, value, *summands], place.conditions, bound=[index])
    for point in tried:
        inside = [point | {index: n} for n in whole_range(low, high, point)]
        for there in inside:
            parts = at(following, there), at(antidifference, there), at(term, there)
            require(all(part.is_finite for part in parts), f"there is a pole at {there}")
            require(is_zero(parts[0] - parts[1] - parts[2]), f"it does not telescope at {there}")
        first = at(antidifference, point | {index: at(low, point)})
        if high == sp.oo:
            last = antidifference.evalf(subs=point | {index: FAR})
            require(abs(last - first - at(value, point)) < NEAR, f"the series is not its value at {point}")
        else:
            total = sp.Add(*(at(term, there) for there in inside))
            require(is_zero(total - at(value, point)), f"the sum is not its value at {point}")
        for summand in summands:
            rows = [(at(term, there), at(summand, there)) for there in inside]
            in_proportion = all(is_zero(a * d - b * c) for (a, b), (c, d) in itertools.combinations(rows, 2))
            require(in_proportion, f"the term is no multiple of the combined summand at {point}")
    return bool(tried)


def coefficients_of(formulas):
    order = sum(name.startswith("coefficient_") for name in formulas) - 1
    return [formulas[f"coefficient_{n}"] for n in range(order + 1)]


def combined(formulas, formula):
    variable = formulas["variable"]
    return sp.Add(
        *(c * formula.subs(variable, variable + n) for n, c in enumerate(coefficients_of(formulas)))
    )


def combined_summand(formulas):
    """None unless the recurrence is about one plain sum."""
    left = formulas["left"]
    if isinstance(left, sp.Sum) and len(left.limits) == 1 and not formulas["right"].has(sp.Sum):
        return combined(formulas, left.function)
    return None


def check_induction(step, place):
    """Each value is a base, or follows from those before it by the recurrence."""
    (formulas,) = (read(inner) for inner in step["steps"] if inner["kind"] == "recurrence")
    bases = [read(inner)["value"] for inner in step["steps"] if inner["kind"] == "base"]
    variable, start = formulas["variable"], formulas["start"]
    difference = formulas["left"] - formulas["right"]
    coefficients = coefficients_of(formulas)
    order = len(coefficients) - 1
    for point in points([difference, start, *coefficients], place.conditions, bound=[variable]):
        row = [point | {variable: at(start, point) + n} for n in range(WHOLE_VALUES + order)]
        values = [at(difference, there) for there in row]
        for n, there in enumerate(row):
            if there[variable] in [at(base, point) for base in bases]:
                require(is_zero(values[n]), f"the base fails at {there}")
            else:
                follows = n >= order and at(coefficients[-1], row[n - order]) != 0
                require(follows, f"neither a base nor the recurrence reaches {there}")
        for there in row[:WHOLE_VALUES]:
            left, right = (at(combined(formulas, formulas[side]), there) for side in ("left", "right"))
            require(is_zero(left - right), f"the recurrence fails at {there}")


def read(step):
    return {name: sp.sympify(text) for name, text in step["formulas"].items()}


def conditions_of(case):
    """Its formulas that are conditions, or else those in a sentence such as "For n - x > 1 and m = 0:"."""
    if case["formulas"]:
        return [formula for formula in read(case).values() if not isinstance(formula, sp.Expr)]
    return list(map(condition, case["text"].removeprefix("For ").removesuffix(":").split(" and ")))


def condition(text):
    text = re.sub(r"^even (.*)", r"\1 mod 2 = 0", re.sub(r"^odd (.*)", r"\1 mod 2 = 1", text))
    left, sign, right = re.split(r" (!=|[<>]=?|=) ", re.sub(r"(.*) mod (\d+)", r"Mod(\1, \2)", text))
    return sp.Rel(sp.sympify(left), sp.sympify(right), "==" if sign == "=" else sign)


def check_steps(steps, place):
    checked = Counter()
    for step in steps:
        inner = place
        match step["kind"]:
            case "telescoping":
                checked["telescoping"] += 1
                checked["ends"] += check_telescoping(read(step), place)
            case "induction" if any(inner["kind"] == "recurrence" for inner in step["steps"]):
                check_induction(step, place)
                checked["induction"] += 1
            case "recurrence":
                inner = replace(place, summand=combined_summand(read(step)))
            case "case":
                inner = replace(place, conditions=(*place.conditions, *conditions_of(step)))
        checked += check_steps(step["steps"], inner)
    return checked


def check(record):
    """How many steps of each kind were checked. It raises `Objection` at the first that fails."""
    return check_steps(record["steps"], Place())
