"""Seeded identities and inequalities that are true by construction, and near misses of them.

A near miss may still be true. A claim that is marked true holds wherever both of its sides are finite.
"""

import random
import re
from dataclasses import dataclass, replace

_NEAR_MISSES = 0.5  # as a share of all claims


@dataclass(frozen=True)
class Claim:
    left: str
    right: str
    assume: str | None = None
    is_true: bool = True
    operator: str = "="

    @property
    def statement(self):
        return f"{self.left} {self.operator} {self.right}"


def _at(term, index):
    return "(" + re.sub(r"\bj\b", f"({index})", term) + ")"


def _harmonic(top):
    return f"Sum(1/l, (l, 1, {top}))"


class _Maker:
    """Each family is a method that returns claims to choose from. c, d and r are small whole numbers."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.c, self.d, self.r = self.pick([1, 2, 3]), self.pick([0, 1, 2, 5]), self.pick([0, 1, 2, 3])
        self.x = self.pick(["p", "p", "a", "(-1)", "2", "(1/2)", "(-p)", "(k*p)", "(1 - p)"])
        self.top = self.pick(["a", "(1/2)", "(-1/2)", "(-n)", "(3/2)", "(-2)", "n", "(a - n)"])

    def telescoping(self):
        c, d, x = self.c, self.d, self.x
        rational = [f"1/(j + {c})", f"j/({c}*j + 1)", f"1/((j + 1)*(j + {c + 1}))", "1/(j + a)", f"j**{c}"]
        rational += [f"1/(j - {d})", "1/(n + 1 - j)", "1/(j**2 + 1)", "1/(2*j - 1)", "sqrt(j + 1)"]
        others = [f"{x}**j", "factorial(j)", "1/factorial(j)", "binomial(2*j, j)/4**j", "binomial(n, j)"]
        others += [f"binomial({self.top}, j)", f"binomial(j + m, {d})", _harmonic("j"), "log(j + 1)", "1"]
        term = f"{self.pick(rational)}*{self.pick(others)}"
        low, high = self.pick([0, 1, 1]), self.pick(["n", "n", "2*n", f"n + {c}", "m + 1"])
        once = f"Sum({_at(term, 'j + 1')} - {term}, (j, {low}, {high}))"
        twice = f"Sum({_at(term, 'j + 2')} - {term}, (j, {low}, {high}))"
        ends = [_at(term, index) for index in (f"{high} + 2", f"{high} + 1", low + 1, low)]
        return [Claim(once, "{1} - {3}".format(*ends)), Claim(twice, "{} + {} - {} - {}".format(*ends))]

    def gosper(self):
        c, d, t, h = self.c, self.d, self.top, _harmonic
        return [
            Claim(f"Sum(1/((j + {d})*(j + {d + 1})), (j, 1, n))", f"n/({d + 1}*(n + {d + 1}))"),
            Claim("Sum(1/((j + a)*(j + a + 1)), (j, 0, n))", "1/a - 1/(n + a + 1)"),
            Claim(f"Sum(1/((j - {d})*(j - {d + 1})), (j, m, m + n))", f"1/(m - {d + 1}) - 1/(m + n - {d})"),
            Claim(f"Sum(1/(j*(j + {c})), (j, 1, n))", f"({h(c)} + {h('n')} - {h(f'n + {c}')})/{c}"),
            Claim(
                f"Sum((j + {d})*factorial(j + {d}), (j, 0, n))", f"factorial(n + {d + 1}) - factorial({d})"
            ),
            Claim(f"Sum((-1)**j*binomial({t}, j), (j, 0, m))", f"(-1)**m*binomial({t} - 1, m)"),
            Claim(f"Sum(binomial({t} + j, j), (j, 0, m))", f"binomial({t} + m + 1, m)"),
            Claim(f"Sum(binomial(j, m), (j, 0, n + {d}))", f"binomial(n + {d + 1}, m + 1)"),
            Claim("Sum((n - 2*j)*binomial(n, j), (j, 0, m))", "(m + 1)*binomial(n, m + 1)"),
            Claim(
                f"Sum(1/binomial(j + {c + 1}, j), (j, 0, n))",
                f"{c + 1}/{c}*(1 - 1/binomial(n + {c + 1}, {c}))",
            ),
            Claim(f"Sum({h('j')}, (j, 1, n + {d}))", f"(n + {d + 1})*{h(f'n + {d}')} - n - {d}"),
            Claim(f"Sum(j*{h('j')}, (j, 1, n))", f"n*(n + 1)*{h('n + 1')}/2 - n*(n + 1)/4"),
            Claim(f"Sum({h('j')}/j, (j, 1, n))", f"({h('n')}**2 + Sum(1/l**2, (l, 1, n)))/2"),
            Claim("Sum((-1)**(j + 1)/j, (j, 1, 2*n))", f"{h('2*n')} - {h('n')}"),
            Claim(f"Sum(1/(j + {d}), (j, 1, n))", f"{h(f'n + {d}')} - {h(d)}"),
            Claim("Sum(Sum(1/(l*(l + 1)), (l, j, n)), (j, 1, n))", f"{h('n + 1')} - 1"),
        ]

    def binomial_sums(self):
        c, d, r, x, t = self.c, self.d, self.r, self.x, self.top
        low = self.pick(["0", "0", "0", "-1", "-m", "-oo"])
        high = self.pick(["n", "n", "n", "n + 1", "2*n", "n + m", "oo"])

        def wide(term):
            """The term has a factor binomial(n, j)."""
            return f"Sum({term}, (j, {low}, {high}))"

        catalan = "binomial(2*j, j)/(j + 1)"
        thinned = "binomial(n, j)*p**j*(1 - p)**(n - j)*binomial(j, m)*a**m*(1 - a)**(j - m)"
        return [
            Claim(
                wide(f"binomial(n, j)*binomial(j, {r})*{x}**j"),
                f"binomial(n, {r})*{x}**{r}*(1 + {x})**(n - {r})",
            ),
            Claim(wide(f"binomial(n, j)*binomial({t}, m - j)"), f"binomial(n + {t}, m)"),
            Claim(wide(f"binomial(n, j)*binomial(m, j + {d})"), f"binomial(n + m, n + {d})"),
            Claim(wide("j*binomial(n, j)**2"), "n*binomial(2*n - 1, n)"),
            Claim(wide("binomial(n, j)/(j + 1)"), "(2**(n + 1) - 1)/(n + 1)"),
            Claim(wide(f"(-1)**j*binomial(n, j)/(j + {c})"), f"1/({c}*binomial(n + {c}, n))"),
            Claim(wide("(-1)**j*binomial(n, j)/(j + a)"), "1/(a*binomial(n + a, n))"),
            Claim(wide("binomial(n, j)/(n + 1 - j)"), "(2**(n + 1) - 1)/(n + 1)"),
            Claim(wide(f"(-1)**j*binomial(n, j)*j**{r}"), "0", f"n > {r}"),
            Claim(wide("(-1)**j*binomial(n, j)*binomial(j, m)"), "((-1)**n if n == m else 0)"),
            Claim(wide("(-1)**j*binomial(n, j)*binomial(m + j, n)"), "(-1)**n"),
            Claim(wide(thinned), "binomial(n, m)*(p*a)**m*(1 - p*a)**(n - m)"),
            Claim(f"Sum(binomial(n, j - {d}), (j, {d}, n + {d}))", "2**n"),
            Claim(f"Sum(binomial(n, 2*j + {r % 2}), (j, 0, {high}))", "2**(n - 1)"),
            Claim(f"Sum(binomial({t}, j)*binomial(b, m - j), (j, 0, m + {r}))", f"binomial({t} + b, m)"),
            Claim(f"Sum({catalan}*{_at(catalan, 'm - j')}, (j, 0, m))", _at(catalan, "m + 1")),
            Claim(f"Sum(binomial(j, {r})*binomial(m - j, {d}), (j, 0, m))", f"binomial(m + 1, {r + d + 1})"),
            Claim("Sum(binomial(m + j, j)/2**j, (j, 0, m))", "2**m"),
            Claim("Sum((-1)**j*binomial(2*m, j)**2, (j, 0, 2*m))", "(-1)**m*binomial(2*m, m)"),
            Claim("Sum(binomial(m - j, j)*(-1/4)**j, (j, 0, floor(m/2)))", "(m + 1)/2**m"),
            Claim("Sum(binomial(m, j)/binomial(m + n, j), (j, 0, m))", "(m + n + 1)/(n + 1)"),
        ]

    def series(self):
        """The ratio may lie inside the circle of convergence, on it or beyond it."""
        c, d, r, t = self.c, self.d, self.r, self.top
        x = self.pick([self.x, self.x, "p", "s", "1", "(-1)", "(2*s - 1)", "(4*p*(1 - p))"])
        rows = [
            (f"binomial(j, {r})*{x}**j/factorial(j)", 0, f"{x}**{r}*exp({x})/factorial({r})"),
            (f"{x}**j/factorial(j - {d})", d, f"{x}**{d}*exp({x})"),
            (f"{x}**j/factorial(j + 1)", 0, f"(exp({x}) - 1)/{x}"),
            (f"{x}**(2*j)/factorial(2*j)", 0, f"(exp({x}) + exp(-{x}))/2"),
            (f"{x}**j/(j + {d})", 1 - d, f"-log(1 - {x})/{x}**{d}"),
            (f"{x}**(j + 1)/(j*(j + 1))", 1, f"{x} + (1 - {x})*log(1 - {x})"),
            (f"{x}**(2*j + 1)/(2*j + 1)", 0, f"log((1 + {x})/(1 - {x}))/2"),
            (f"binomial({t}, j)*{x}**j", 0, f"(1 + {x})**{t}"),
            (f"j*binomial({t}, j)*{x}**j", 0, f"{t}*{x}*(1 + {x})**({t} - 1)"),
            (f"binomial({t} + j - 1, j)*{x}**j", 0, f"(1 - {x})**(-{t})"),
            (f"binomial(j, m)*{x}**j", 0, f"{x}**m/(1 - {x})**(m + 1)"),
            (f"binomial(2*j, j)*({x}/4)**j", 0, f"1/sqrt(1 - {x})"),
            (f"binomial(2*j, j)*({x}/4)**j/(j + 1)", 0, f"2/(1 + sqrt(1 - {x}))"),
            (f"{_harmonic('j')}*{x}**j", 1, f"-log(1 - {x})/(1 - {x})"),
            (f"1/(j*(j + {c}))", 1, f"{_harmonic(c)}/{c}"),
            ("1/((j + a)*(j + a + 1))", d, f"1/(a + {d})"),
            (f"1/binomial(j + {c + 1}, j)", 0, f"{c + 1}/{c}"),
            ("(-1)**j/(2*j + 1)", 0, "π/4"),
            (f"{x}**floor(j/{c})", 0, f"{c}/(1 - {x})"),
            (f"{x}**abs(j - {d})", "-oo", f"(1 + {x})/(1 - {x})"),
        ]
        return [Claim(f"Sum({term}, (j, {low}, oo))", total) for term, low, total in rows]

    def products(self):
        c, d, x, t = self.c, self.d, self.x, self.top
        term = self.pick([f"(j + {c})", "(j + a)", f"(j - {d})", "(j**2 + 1)", "(1 + p**j)", "factorial(j)"])
        return [
            Claim(f"Product({_at(term, 'j + 1')}/{term}, (j, 1, n))", f"{_at(term, 'n + 1')}/{_at(term, 1)}"),
            Claim(f"Product(1 + {c}/j, (j, 1, n))", f"binomial(n + {c}, {c})"),
            Claim(f"Product(({t} - j + 1)/j, (j, 1, m))", f"binomial({t}, m)"),
            Claim(f"Product({x}**j, (j, 1, n))", f"{x}**(n*(n + 1)/2)"),
            Claim(f"Product(j + {d}, (j, 1, m))", f"factorial(m + {d})/factorial({d})"),
            Claim("Product(2*j - 1, (j, 1, m))", "factorial(2*m)/(2**m*factorial(m))"),
            Claim(f"Product(1 - 1/j**2, (j, {c + 1}, oo))", f"{c}/{c + 1}"),
            Claim(f"Product(1 - 2/(j*(j + 1)), (j, {c + 1}, oo))", f"{c}/{c + 2}"),
        ]

    def binomials(self):
        d, t = self.d, self.top
        m = self.pick(["m", "m", f"(m - {d})", "(n - m)", "(2*m)"])
        return [
            Claim(f"binomial(-{t}, {m})", f"(-1)**{m}*binomial({t} + {m} - 1, {m})"),
            Claim(f"binomial({t}, {m})", f"binomial({t} - 1, {m}) + binomial({t} - 1, {m} - 1)"),
            Claim(f"{m}*binomial({t}, {m})", f"{t}*binomial({t} - 1, {m} - 1)"),
            Claim(f"binomial({t}, {m})*binomial({m}, n)", f"binomial({t}, n)*binomial({t} - n, {m} - n)"),
            Claim(f"binomial(-1/2, {m})", f"(-1/4)**{m}*binomial(2*{m}, {m})"),
            Claim(f"binomial(1/2, {m})", f"(-1/4)**{m}*binomial(2*{m}, {m})/(1 - 2*{m})"),
            Claim(f"factorial({m} - 1/2)", f"sqrt(π)*factorial(2*{m})/(4**{m}*factorial({m}))"),
            Claim(f"binomial(n - {d}, {m})", f"binomial(n - {d}, n - {d} - {m})", is_true=False),
        ]

    def floors(self):
        c, d = self.c + 1, self.d
        n = self.pick(["n", "m", f"(n - {d})", "(n - m)", "(3*n + 1)"])
        return [
            Claim(f"floor({n}/{c}) + ceiling({c - 1}*{n}/{c})", n),
            Claim(" + ".join(f"floor(({n} + {r})/{c})" for r in range(c)), n),
            Claim(f"ceiling({n}/{c})", f"floor(({n} + {c - 1})/{c})"),
            Claim(f"floor(floor({n}/{c})/2)", f"floor({n}/{2 * c})"),
            Claim(f"(-1)**{n}", f"1 - 2*({n} - 2*floor({n}/2))"),
            Claim(f"floor(a + {n})", f"floor(a) + {n}"),
            Claim("floor(a) + floor(a + 1/2)", "floor(2*a)"),
            Claim(f"floor({n}/2)*ceiling({n}/2)", f"floor({n}**2/4)"),
            Claim(f"Sum(floor(j/{c}), (j, 0, {c}*n - 1))", f"{c}*n*(n - 1)/2"),
            Claim("Sum((-1)**j*j, (j, 0, m))", "(-1)**m*ceiling(m/2)"),
            Claim(f"Sum(1, (j, 0, floor(m/{c})))", f"ceiling((m + 1)/{c})"),
            Claim(f"floor({n}*p) + ceiling({n}*(1 - p))", n),
        ]

    def limits(self):
        c, d, r, x = self.c, self.d, self.r, self.x
        inside, poisson = f"-1 < {x} < 1" if re.search("[a-z]", x) else None, "(a/n)**m*(1 - a/n)**(n - m)"
        rows = [
            (f"(1 + {x}/n)**({c}*n + {d})", "n, oo", f"exp({c}*{x})"),
            (f"({x}*n**2 + {d}*n)/({c}*n**2 + a)", "n, oo", f"{x}/{c}"),
            (f"(a*n + {d})/(b*n + {c})", "n, oo", f"({d}/{c} if a == 0 and b == 0 else a/b)"),
            (f"sqrt(n**2 + {x}*n) - n", "n, oo", f"{x}/2"),
            (f"(sqrt(t**2 + {d}) + {c}*t)/t", "t, -oo", f"{c - 1}"),
            (f"binomial(2*n, n + {d})*sqrt(n)/4**n", "n, oo", "1/sqrt(π)"),
            (f"binomial(n, m)*{poisson}", "n, oo", "a**m*exp(-a)/factorial(m)"),
            (f"n**{r}*(-p)**n + {d}", "n, oo", f"{d}"),
            (f"(p**n + {c}*(1 - p)**n)**(1/n)", "n, oo", "max(p, 1 - p)"),
            ("1/(1 + (k*p)**i)", "i, oo", "(1 if k*p < 1 else (1/2 if k*p == 1 else 0))"),
            (f"n*log(1 + {x}/n)", "n, oo", x),
            (f"floor(n*{x})/n", "n, oo", x),
            (f"Sum(j**{r}, (j, 1, n))/n**{r + 1}", "n, oo", f"1/{r + 1}"),
            (f"Sum(1/((j + {c})*(j + {c + 1})), (j, 0, n))", "n, oo", f"1/{c}"),
            (f"(1 - (k*t)**(n + {d}))/(1 - k*t)", "t, 1/k", f"n + {d}"),
            (f"(exp({x}*t) - 1 - {x}*t)/t**2", "t, 0", f"{x}**2/2"),
            (f"((1 + t)**{self.top} - 1)/t", "t, 0", self.top),
            (f"t**{c}*log(t)**{r}", "t, 0", "0"),
            (f"(t**{c} - a**{c})/(t - a)", "t, a", f"{c}*a**{c - 1}"),
        ]
        return [Claim(f"Limit({body}, {way})", value) for body, way, value in rows] + [
            Claim(f"Limit((1 - {x}**i)/(1 - {x}), i, oo)", f"1/(1 - {x})", inside),
            Claim(f"Limit({x}**i, i, oo)", "0", self.pick([inside, None]), is_true=False),
            Claim(f"Limit(abs(t - {d})/(t - {d}), t, {d})", "1", is_true=False),
            Claim(f"Limit(a*n**{r}/(n + 1), n, oo)", self.pick(["0", "a", "oo"]), is_true=False),
        ]

    def coefficients(self):
        c, d, x, t = self.c, self.d, self.x, self.top
        order = self.pick(["m", "m", "n", f"(m + {d})"])
        rows = [
            (f"(1 + {x}*s)**{t}", f"binomial({t}, M)*{x}**M"),
            ("(1 - p + p*s)**k", "binomial(k, M)*p**M*(1 - p)**(k - M)"),
            (f"exp({x}*(s - 1))", f"exp(-{x})*{x}**M/factorial(M)"),
            (
                f"s**{d}/(1 - {x}*s)**{c}",
                f"(binomial(M - {d - c + 1}, {c - 1})*{x}**(M - {d}) if M >= {d} else 0)",
            ),
            (f"s**{d}/(1 - s)", "1" if d == 0 else f"min(1, max(0, M - {d - 1}))"),
            (f"1/(s**{c}*(1 - {x}*s))", f"{x}**(M + {c})"),
            ("(1 - sqrt(1 - 4*s))/(2*s)", "binomial(2*M, M)/(M + 1)"),
            (f"log(1 - {x}*s)/s", f"-{x}**(M + 1)/(M + 1)"),
            (f"1/((1 - s)*(1 - {x}*s))", f"Sum({x}**j, (j, 0, M))"),
            (f"1/(1 - s**{c})", f"floor(M/{c}) - floor((M - 1)/{c})"),
            ("1/(1 - s - s**2)", "Sum(binomial(j, M - j), (j, 0, M))"),
        ]
        return [Claim(f"[s^{order}] ({body})", value.replace("M", order)) for body, value in rows]

    def inequality(self):
        c, d, x = self.c, self.d, self.x
        rows = [
            ("(1 + a)**n", ">=", "1 + n*a", "a >= -1"),
            ("(1 - p)**n", ">=", "1 - n*p", None),
            ("(1 - p)**n", "<=", "1/(1 + n*p)", None),
            ("(1 - p)**n", "<", "exp(-n*p)", None),
            (f"{c + 1}**m", ">=", f"1 + {c}*m", None),
            ("2**n", ">=", "n**2", "n >= 4"),
            ("factorial(n)", ">=", "2**(n - 1)", None),
            ("binomial(2*m, m)", "<=", "4**m", None),
            (f"p**(n + {c})", "<", "p**n", None),
            (f"a**2 + {c * c}*b**2", ">=", f"{2 * c}*a*b", None),
            (f"(a - {x})**2 + {d}", ">" if d else ">=", "0", None),
            (f"p**{c}*(1 - p)", "<=", f"{c**c}/{(c + 1) ** (c + 1)}", None),
            (f"a + {c * c}/a", ">=", f"{2 * c}", "a > 0"),
            ("(1 - p + p*s)**2", ">=", "s", "p <= 1/2"),
            ("sqrt(a*b)", "<=", "(a + b)/2", "a >= 0, b >= 0"),
            (f"exp({x}*t)", ">=", f"1 + {x}*t", None),
            ("exp(t)", ">=", "1 + t + t**2/2", "t >= 0"),
            ("log(1 + t)", ">=", "t/(1 + t)", "t > -1"),
            ("log(1 - p)", "<", "-p", None),
            ("-p*log(p) - (1 - p)*log(1 - p)", "<=", "log(2)", None),
            ("Sum(1/j**2, (j, 1, n))", "<=", "2 - 1/n", None),
            (f"floor(n/{c + 1})", ">=", f"(n - {c})/{c + 1}", None),
        ]
        left, operator, right, assume = self.pick(rows)
        return Claim(left, right, assume, operator=operator)

    def extremes(self):
        claim = self.inequality()
        extreme = "min" if ">" in claim.operator else "max"
        return [Claim(f"{extreme}({claim.left}, {claim.right})", claim.right, claim.assume)]

    def slipped(self, text):
        """With one digit, sign or whole letter changed a little."""
        places = list(re.finditer(r"\b\d\b| [+-] |\b[nm]\b(?!, -?oo)", text))
        if not places:
            return f"{text} + 1"
        place = self.pick(places)
        old, change = place.group(), self.pick([1, -1])
        if old.isdigit():
            new = str(abs(int(old) + change))
        else:
            new = {" + ": " - ", " - ": " + "}.get(old, f"({old} + {change})")
        return text[: place.start()] + new + text[place.end() :]

    def varied(self, claim):
        if self.random.random() >= _NEAR_MISSES:
            return claim
        changes = [{"left": self.slipped(claim.left)}, {"right": self.slipped(claim.right)}] * 2
        changes.append({"assume": self.pick(["n integer", "m integer", "p real", "p real, 0 <= p <= 1"])})
        if claim.assume:
            changes += [{"assume": None}, {"assume": self.slipped(claim.assume)}]
        if claim.operator != "=":
            changes += [{"operator": claim.operator[0]}, {"operator": self.pick(["<=", ">="])}]
        return replace(claim, is_true=False, **self.pick(changes))


FAMILIES = (
    "telescoping gosper binomial_sums series products binomials floors limits coefficients extremes".split()
)


def random_identity(seed):
    maker = _Maker(seed)
    return maker.varied(maker.pick(getattr(maker, FAMILIES[seed % len(FAMILIES)])()))


def random_inequality(seed):
    maker = _Maker(seed)
    return maker.varied(maker.inequality())
