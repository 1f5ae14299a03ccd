"""Seeded pairs of formulas that are equal, or nearly: each rewriting below is right only on some domain."""

import random
from dataclasses import dataclass

WHOLE, UNIT, REAL, LIMITS = "niknmx", "pps", "abty", "nnimNM"
ASSUMPTIONS = [
    "a > 0",
    "a >= 0, b > a",
    "-1 < a < 1",
    "x real",
    "n integer",
    "N integer, N >= -2",
    "p real, 0 <= p <= 1",
    "p < 1/2",
    "p = 1/2",
    "k*p < 1",
    "k*p = 1",
    "m <= n",
    "n <= 3",
    "n even",
    "t != 0",
    "p + s < 1",
    "0 < m < 2, m real",
    "a integer",
]
# A, B and C are any formulas, R a ratio, E an exponent, L and H limits, T and U terms in the index J,
# V a variable, and W a condition.
REWRITINGS = [
    ("A*(B + C)", "A*B + A*C"),
    ("(A + B)**2", "A**2 + 2*A*B + B**2"),
    ("A - A + B", "B"),
    ("A*B/B", "A"),
    ("1/A + 1/B", "(A + B)/(A*B)"),
    ("(A**2 - B**2)/(A - B)", "A + B"),
    ("(A**2 - B**2)/(A - B)", "(C if A == B else A + B)"),
    ("A**2/max(A, 0)", "A"),
    ("1/(1/A)", "A"),
    ("sqrt(A**2)", "A"),
    ("sqrt(A**2)", "abs(A)"),
    ("sqrt(A)**2", "A"),
    ("sqrt(A*B)", "sqrt(A)*sqrt(B)"),
    ("sqrt(A/B)", "sqrt(abs(A))/sqrt(abs(B))"),
    ("1/(sqrt(A) + 1)", "(sqrt(A) - 1)/(A - 1)"),
    ("cbrt(A)*cbrt(A**2)", "A"),
    ("cbrt(A*B)", "cbrt(A)*abs(B)**(1/3)"),
    ("log(A*B)", "log(A) + log(B)"),
    ("log(A**2)", "2*log(abs(A))"),
    ("log(A**E)", "E*log(A)"),
    ("exp(log(A))", "A"),
    ("exp(E*log(A))", "A**E"),
    ("log(A, B)*log(B)", "log(A)"),
    ("(A*B)**E", "A**E*B**E"),
    ("(A**2)**E", "A**(2*E)"),
    ("(A**E)**(1/2)", "A**(E/2)"),
    ("A**(E + 1)", "A*A**E"),
    ("A**(-E)*A**E", "1"),
    ("(-A)**E", "(-1)**E*A**E"),
    ("min(A, B) + max(A, B)", "A + B"),
    ("max(A, B)", "(A + B + abs(A - B))/2"),
    ("C*max(A, B)", "max(C*A, C*B)"),
    ("abs(A*B)", "abs(A)*abs(B)"),
    ("max(A, B)", "A"),
    ("(A if W else B)", "A"),
    ("(A if W else B) + (B if W else A)", "A + B"),
    ("(A if B < C else 0)", "(0 if B > C else A)"),
    ("Piecewise((A, W))", "A"),
    ("(oo if W else A)", "A"),
    ("factorial(H + 1)", "(H + 1)*factorial(H)"),
    ("binomial(H, L)", "binomial(H, H - L)"),
    ("binomial(H + 1, L + 1)", "binomial(H, L) + binomial(H, L + 1)"),
    ("binomial(H, L)*(H - L)", "H*binomial(H - 1, L)"),
    ("binomial(H, L)", "factorial(H)/(factorial(L)*factorial(H - L))"),
    ("Sum(R**J, (J, L, H))", "(R**L - R**(H + 1))/(1 - R)"),
    ("Sum(A, (J, L, H))", "A*(H - L + 1)"),
    ("Sum(J, (J, 1, H))", "H*(H + 1)/2"),
    ("Sum(A*R**J, (J, L, oo))", "A*R**L/(1 - R)"),
    ("Sum(J*R**(J - 1), (J, 1, oo))", "1/(1 - R)**2"),
    ("Sum(R**J - A**J, (J, 0, oo))", "1/(1 - R) - 1/(1 - A)"),
    ("Sum(binomial(H, J)*R**J*A**(H - J), (J, 0, H))", "(R + A)**H"),
    ("Sum(J*binomial(H, J)*R**J, (J, L, H))", "H*R*(1 + R)**(H - 1)"),
    ("Sum(binomial(H, J)*R**J, (J, 0, oo))", "(1 + R)**H"),
    ("Sum(T, (J, L, H))", "Sum(T, (J, L, H + 1)) - Subs(T, J, H + 1)"),
    ("Sum(T, (J, L, H))", "Sum(Subs(T, J, J + 1), (J, L - 1, H - 1))"),
    ("Sum(T, (J, 0, H))", "Sum(Subs(T, J, H - J), (J, 0, H))"),
    ("Sum(T, (J, 0, oo))", "Sum(T, (J, 0, L)) + Sum(T, (J, L + 1, oo))"),
    ("Sum(T + U, (J, L, H))", "Sum(T, (J, L, H)) + Sum(U, (J, L, H))"),
    ("Sum(A*T, (J, L, oo))", "A*Sum(T, (J, L, oo))"),
    ("Sum(Subs(T, J, J + 1) - T, (J, L, H))", "Subs(T, J, H + 1) - Subs(T, J, L)"),
    ("Sum(Sum(T, (K, 1, J)), (J, 0, H))", "Sum(J*T, (J, 0, H))"),
    ("Sum(Sum(T*R**K, (K, 0, oo)), (J, L, H))", "Sum(T, (J, L, H))/(1 - R)"),
    ("Sum(Sum(T*p**K, (K, J, oo)), (J, 0, oo))", "Sum(T*p**J, (J, 0, oo))/(1 - p)"),
    ("Sum(Sum(T, (J, 0, K)), (K, 0, H))", "Sum((H - J + 1)*T, (J, 0, H))"),
    ("Sum(Sum(binomial(K, J)*R**J, (J, 0, K)), (K, 0, H))", "Sum((1 + R)**K, (K, 0, H))"),
    ("Product(A, (J, L, H))", "A**(H - L + 1)"),
    ("Product(T, (J, L, 3))*Subs(T, J, 4)", "Product(T, (J, L, 4))"),
    ("diff(A*B, V)", "A*diff(B, V) + B*diff(A, V)"),
    ("diff(A/B, V)", "(B*diff(A, V) - A*diff(B, V))/B**2"),
    ("diff(log(A), V)", "diff(A, V)/A"),
    ("diff(A**E, V)", "E*A**(E - 1)*diff(A, V)"),
    ("diff(abs(A), V)", "diff(A, V)*A/abs(A)"),
    ("diff(max(A, B), V)", "(diff(A, V) if A >= B else diff(B, V))"),
    ("diff((A if W else B), V)", "(diff(A, V) if W else diff(B, V))"),
    ("diff(V**(y + A), V, y)", "diff(V**(y + A), y, V)"),
    ("diff(A*B*y, V, y)", "diff(A*B*y, y, V)"),
    ("abs(A - sqrt(B))", "max(A - sqrt(B), sqrt(B) - A)"),
    ("abs(1 - R**E)", "1 - R**E"),
    ("diff(A*V, V, 2)", "V*diff(A, V, 2) + 2*diff(A, V)"),
    ("diff(A*V, V).subs(V, 0)", "Subs(A, V, 0)"),
    ("diff((A - 1)*(V - 1), V).subs(V, 1)", "Subs(A, V, 1) - 1"),
    ("diff(Subs(A, V, V**2), V)", "2*V*Subs(diff(A, V), V, V**2)"),
    ("diff(Sum(T*V**J, (J, 0, H)), V)", "Sum(diff(T*V**J, V), (J, 0, H))"),
    ("diff(Sum(A*R**J, (J, 0, oo)), V)", "diff(A/(1 - R), V)"),
    ("diff(Sum(V*(1 - V**2)**J, (J, 0, oo))*V, V)", "0"),
    ("diff(Product(V + J, (J, 1, 3)), V)", "3*V**2 + 12*V + 11"),
]
_SETTINGS = ["{}", "{}", "{}", "{}", "A*{}", "A + {}", "{}/A", "{}**2", "max({}, A)", "({} if W else A)"]


@dataclass(frozen=True)
class Pair:
    left: str
    right: str
    assume: str | None


class _Maker:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.real = self.pick(UNIT + REAL)
        self.limit = self.pick(LIMITS)
        self.letters = [self.real, self.real, self.pick(UNIT + REAL + WHOLE), self.limit]
        self.index, self.inner = self.random.sample("jluvw", 2)

    def leaf(self):
        return self.pick([*self.letters, *self.letters, "1", "2", "3", "0", "(1/2)", "(-1)"])

    def formula(self, depth):
        if depth <= 0:
            return self.leaf()
        a, b = self.formula(depth - 1), self.formula(self.random.randrange(depth))
        simple = [f"({a} + {b})", f"({a} - {b})", f"({a}*{b})", f"(1 - {a})", f"({a} - 2)", f"({a}/{b})"]
        others = [f"({a}**2)", f"({a}**{self.exponent()})", f"sqrt({a})", f"log({a})", f"exp({self.leaf()})"]
        others += [
            f"abs({a})",
            f"min({a}, {b})",
            f"({a} if {self.condition()} else {b})",
            f"((-1)**{self.limit})",
        ]
        return self.pick(self.pick([simple, simple, others]))

    def exponent(self):
        return self.pick([self.limit, self.limit, f"({self.limit} - 2)", self.leaf(), "(1/2)", "3", "(-1)"])

    def condition(self):
        test = self.pick(["<", "<=", "==", ">", "!="])
        return f"{self.formula(self.pick([0, 0, 1]))} {test} {self.pick([self.leaf(), '1/2', '2'])}"

    def ratio(self):
        x = self.pick(self.letters)
        return self.pick(
            ["p", "p", x, "(1 - p)", "(2*p)", "(k*p)", f"({x}/2)", f"(-{x})", "(4*p*(1 - p))", "(1/2)"]
        )

    def term(self):
        j, n = self.index, self.limit
        usual = [j, f"({j} - 2)", f"{self.ratio()}**{j}", f"p**{j}", f"binomial({n}, {j})", self.formula(1)]
        rare = [f"binomial({n} + {j}, {j})", f"1/({j} + {self.leaf()})", f"{self.ratio()}**({n} - {j})"]
        rare += [
            f"min({j}, 2)",
            f"(1 if {j} == {self.leaf()} else {j})",
            f"1/factorial({j})",
            f"log({j} + 1)",
        ]
        factors = [self.pick(self.pick([usual, usual, usual, rare])) for _ in range(self.pick([1, 2, 2, 3]))]
        return "(" + self.pick("***+").join(f"({factor})" for factor in factors) + ")"

    def filled(self, templates):
        n = self.limit
        parts = {name: self.formula(self.pick([0, 1, 1, 2])) for name in "ABC"} | {
            "R": self.ratio(),
            "E": self.exponent(),
            "L": self.pick(["0", "0", "1", "1", "2", "3", "(-1)", "m"]),
            "H": self.pick([n, n, n, f"({n} - 1)", f"({n} - 3)", f"(2*{n})", f"(4 - {n})", "3"]),
            "T": self.term(),
            "U": self.term(),
            "J": self.index,
            "K": self.inner,
            "V": self.real,
            "W": self.condition(),
        }
        table = str.maketrans(parts)
        # The P of Product and Piecewise, and the S of Sum and Subs, are no placeholders.
        return [template.translate(table) for template in templates]

    def slipped(self, text):
        places = [n for n, character in enumerate(text) if character in "0123+-"]
        if not places:
            return text
        n = self.pick(places)
        return text[:n] + self.pick("+-" if text[n] in "+-" else "0123") + text[n + 1 :]

    def pair(self):
        sides = [f"({side})" for side in self.filled(self.pick(REWRITINGS))]
        if self.random.random() < 0.2:
            more, join = self.filled(self.pick(REWRITINGS)), self.pick([" + ", "*"])
            sides = [f"({a}{join}({b}))" for a, b in zip(sides, more)]
        (setting,) = self.filled([self.pick(_SETTINGS)])
        sides = [setting.format(side) for side in sides]
        self.random.shuffle(sides)
        if self.random.random() < 0.15:
            sides[0] = self.slipped(sides[0])
        relevant = [x for x in ASSUMPTIONS if any(x.split()[0].strip("*p") in (y, "") for y in self.letters)]
        assume = (
            self.pick(self.pick([relevant or ASSUMPTIONS, ASSUMPTIONS]))
            if self.random.random() < 0.3
            else None
        )
        return Pair(*sides, assume)


def random_pair(seed):
    return _Maker(seed).pair()
