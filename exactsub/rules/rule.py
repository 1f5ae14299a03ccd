"""A random substitution, with its start word and the letter that is counted."""

from __future__ import annotations

import itertools
import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sympy as sp

from exactsub.kernels.linear_algebra import reachable
from exactsub.kernels.offspring import Offspring, step
from exactsub.notation.field import Field, NotRational, field_of
from exactsub.notation.reading.arguments import probability
from exactsub.notation.writing.printer import text
from exactsub.support.errors import InvalidInput, RuleError, quoted
from exactsub.support.limits import capped, require_steps


@dataclass(frozen=True)
class Production:
    """A letter's image is `draws` independent pieces, joined. The paper's rule draws k single digits."""

    pieces: tuple[tuple[str, sp.Expr], ...]
    draws: sp.Expr = sp.S.One


@dataclass(frozen=True)
class Rule:
    letters: str
    productions: tuple[Production, ...]
    start: str
    letter: str

    def __getitem__(self, letter: str) -> Production:
        return self.productions[self.letters.index(letter)]

    def __str__(self) -> str:
        def written(production: Production) -> str:
            certain = len(production.pieces) == 1
            body = " | ".join((w or "ε") + ("" if certain else f": {text(c)}") for w, c in production.pieces)
            return body if production.draws == 1 else f"({body})^{text(production.draws)}"

        return "; ".join(f"{a} -> {written(self[a])}" for a in self.letters)

    @cached_property
    def chances(self) -> list[sp.Expr]:
        return [chance for production in self.productions for _, chance in production.pieces]

    @cached_property
    def parameters(self) -> list[sp.Symbol]:
        """The symbols in the probabilities."""
        return sorted(set().union(*(chance.free_symbols for chance in self.chances)), key=str)

    @cached_property
    def length_symbols(self) -> list[sp.Symbol]:
        return sorted(set().union(*(x.draws.free_symbols for x in self.productions)), key=str)

    @property
    def symbols(self) -> list[sp.Symbol]:
        return self.length_symbols + self.parameters

    def field(self, *extra: sp.Symbol) -> Field:
        return Field([*extra, *self.symbols])

    @cached_property
    def percolation(self) -> tuple[sp.Expr, sp.Expr] | None:
        """(k, p) if this is the paper's model, which has faster paths."""
        if (self.letters, self.start, self.letter) != ("10", "1", "1"):
            return None
        one, zero = self.productions
        shape = [[word for word, _ in production.pieces] for production in (one, zero)]
        return (
            (one.draws, one.pieces[0][1])
            if shape == [["1", "0"], ["0"]] and one.draws == zero.draws
            else None
        )

    def counting(self, letter: str | None, start: str | None = None) -> Rule:
        letter, start = (None if x is None else "".join(str(x).split()) for x in (letter, start))
        for name, word in (("letter", letter), ("start", start)):
            if word is not None and (
                not word or set(word) - set(self.letters) or name == "letter" and word[1:]
            ):
                raise RuleError(
                    f"{name} {quoted(word)} does not fit the rule; its letters are {', '.join(self.letters)}"
                )
        return (
            replace(self, letter=letter or self.letter, start=start or self.start)
            if letter or start
            else self
        )

    def at(self, values: Mapping[sp.Symbol, Any]) -> Rule:
        """The same rule with values for some of its symbols."""
        exact = {x: v if x in self.length_symbols else probability(v, x.name) for x, v in values.items()}
        productions = tuple(
            Production(
                tuple((w, c.xreplace(exact)) for w, c in x.pieces), sp.sympify(x.draws.xreplace(exact))
            )
            for x in self.productions
        )
        result = replace(self, productions=productions)
        for letter in self.letters:
            for word, chance in result[letter].pieces:
                if not chance.free_symbols and not (chance.is_Rational and chance >= 0):
                    raise RuleError(
                        f"the image {quoted(word)} of letter {letter} would have probability {chance}; "
                        "choose other parameter values"
                    )
        return result

    def validated(self) -> Rule:
        for letter in self.letters:
            pieces = self[letter].pieces
            for word, chance in pieces:
                if missing := [b for b in word if b not in self.letters]:
                    raise RuleError(
                        f"letter {missing[0]}, in an image of {letter}, has no rule; add {missing[0]} -> ..."
                    )
                if chance.is_number and chance.is_negative:
                    raise RuleError(
                        f"letter {letter} has the negative probability {chance}; make it 0 or more"
                    )
            try:
                field = field_of(*(chance for _, chance in pieces))
                total = sum((field.of(chance) for _, chance in pieces), field.zero)
            except NotRational:
                raise RuleError(
                    f"the probabilities of letter {letter} must be rational numbers or functions"
                ) from None
            if total != 1:
                raise RuleError(
                    f"the probabilities of letter {letter} sum to {text(field.expanded(total))}; make "
                    "them sum to 1"
                )
        _ = self.interior_point
        return self

    @cached_property
    def interior_point(self) -> dict[sp.Symbol, sp.Expr]:
        """Parameter values at which no symbolic probability vanishes or is negative."""
        chooser = random.Random(0)
        bad = self.letters[0]
        for attempt in range(600):
            size = sp.Rational(1, 2 ** (attempt % 12))
            point = {x: size * sp.Rational(chooser.randrange(1, 997), 997) for x in self.parameters}
            point = {
                x: 1 - v if attempt % 24 >= 12 and chooser.random() < 0.7 else v for x, v in point.items()
            }
            failing = (
                a
                for a in self.letters
                for _, c in self[a].pieces
                if c.free_symbols and not c.xreplace(point).is_positive
            )
            if not (bad := next(failing, "")):
                return point
        raise RuleError(f"a probability of letter {bad} is negative for all parameters in (0, 1); correct it")

    def support(self) -> Rule:
        """Without the images that cannot happen."""
        productions = (replace(x, pieces=tuple(y for y in x.pieces if y[1] != 0)) for x in self.productions)
        return replace(self, productions=tuple(productions))

    def children(self, letter: str) -> list[str]:
        return [b for word, _ in self[letter].pieces for b in word]

    def occurring(self) -> str:
        found = reachable(self.start, self.children)
        return "".join(a for a in self.letters if a in found)

    def ancestors(self, marked: Iterable[str]) -> str:
        """The letters that matter to a count of the marked ones."""
        marked = set(marked)
        return "".join(a for a in self.occurring() if marked & set(reachable(a, self.children)))

    def offspring(self, letters: str, convert: Callable[[sp.Expr], Any]) -> Offspring:
        """The generating function on some letters, with all others ignored."""
        result = []
        for letter in letters:
            terms: dict[tuple[int, ...], sp.Expr] = {}
            for word, chance in self[letter].pieces:
                counts = self.counts(word, letters)
                terms[counts] = terms.get(counts, 0) + chance
            draws = self[letter].draws
            result.append(
                ([(convert(c), n) for n, c in terms.items()], int(draws) if draws.is_Integer else draws)
            )
        return result

    @property
    def single_type(self) -> bool:
        """Whether the count is a plain branching process from one individual."""
        return self.ancestors(self.letter) == self.letter == self.start

    def offspring_function(self, argument: sp.Expr) -> sp.Expr:
        """The generating function of one step, for a rule of a single type."""
        return step(self.offspring(self.letter, lambda chance: chance), [argument])[0]

    @staticmethod
    def counts(word: str, letters: str) -> tuple[int, ...]:
        return tuple(word.count(letter) for letter in letters)

    def require_length(self) -> None:
        if self.length_symbols:
            raise InvalidInput("this needs a number for k; give -k (k=... in Python)")

    def require_numbers(self, purpose: str = "this") -> None:
        self.require_length()
        if self.parameters:
            name = self.parameters[0].name
            option = "-p" if name == "p" else f"--set {name}=VALUE"
            raise InvalidInput(f"{purpose} needs a number for {name}; give {option} ({name}=... in Python)")

    def extreme(
        self,
        iterations: int,
        weights: Sequence[int],
        pick: Callable[..., int] = max,
        added: Sequence[int] = (),
    ) -> int:
        """The greatest total weight that the word can have, each letter also adding its `added` on the way.

        Past 2**(2**16) it gives up and returns that much: every caller then refuses the job.
        """
        self.require_length()
        require_iterations(iterations)
        values = dict(zip(self.letters, weights))
        extra = dict(itertools.zip_longest(self.letters, added, fillvalue=0))
        table = {a: (int(self[a].draws), {word for word, _ in self[a].pieces}) for a in self.occurring()}
        for _ in range(iterations):
            following = {
                a: draws * (extra[a] + pick(sum(values[b] for b in word) for word in words))  # type: ignore[misc]
                for a, (draws, words) in table.items()
            }
            if following == values:
                break
            values = following
            if max(values.values()).bit_length() > 2**16:
                return 2**2**16
        return sum(values[a] for a in self.start)

    def greatest_count(self, iterations: int, marked: str | None = None) -> int:
        return self.extreme(iterations, [int(a in (marked or self.letter)) for a in self.letters])

    def constant_length(self) -> sp.Expr | None:
        """The length of every image, if they all have the same."""
        lengths = {len(word) * self[a].draws for a in self.occurring() for word, _ in self[a].pieces}
        return lengths.pop() if len(lengths) == 1 else None

    def fixed_length(self, iterations: int) -> int | None:
        """The length of the word, unless it is random."""
        self.require_length()
        if (length := self.constant_length()) is not None:
            require_steps(capped(iterations), "the length of the word", "choose a smaller i")
            return len(self.start) * int(length) ** iterations
        shortest, longest = (self.extreme(iterations, [1] * len(self.letters), pick) for pick in (min, max))
        return shortest if shortest == longest < 2**2**16 else None


def require_iterations(iterations: int) -> None:
    require_steps(20 * capped(iterations), f"iterating {capped(iterations):.3g} times", "choose a smaller i")


def percolation(k: sp.Expr, p: sp.Expr) -> Rule:
    return Rule("10", (Production((("1", p), ("0", 1 - p)), k), Production((("0", sp.S.One),), k)), "1", "1")


def bernoulli(k: sp.Expr, p: sp.Expr) -> Rule:
    return Rule("10", (Production((("1", p), ("0", 1 - p)), k),) * 2, "1", "1")
