"""A random substitution or a branching process, with its start word and the letter that is counted."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import sympy as sp
from flint import fmpz

from exactsub.kernels.linear_algebra import reachable
from exactsub.kernels.offspring import Chance, Counts, step
from exactsub.notation.field import Field
from exactsub.notation.reading.arguments import Number, exact, probability, rational, whole_number
from exactsub.notation.series import constants_in
from exactsub.notation.symbols import GENERATING_NAMES, unused_symbol
from exactsub.notation.writing.printer import text
from exactsub.rules.offspring_laws import ARGUMENT, INDIVIDUAL, OffspringLaw
from exactsub.rules.production import Production
from exactsub.rules.ranges import Ranges, trial_points
from exactsub.rules.spelling import Alphabet
from exactsub.support.errors import InvalidInput, NotAvailable, RuleError, quoted
from exactsub.support.limits import capped, limit_steps

# A count of more bits than this is past every limit, so it is not worked out.
_MAX_COUNT_BITS = 2**16
_TOO_MANY = 1 << _MAX_COUNT_BITS
_LEAST_STEPS_PER_ITERATION = 4
_MOST_ANCESTORS = 1_000_000


class PercolationParameters(NamedTuple):
    k: sp.Expr
    p: sp.Expr


@dataclass(frozen=True)
class Rule:
    """A branching process has one letter and a `law`, and no productions if its children have no bound."""

    letters: str
    productions: tuple[Production, ...]  # one for each letter, in their order
    start: str
    letter: str  # the one that is counted
    long_names: tuple[str, ...] = ()  # one for each letter, if any has a name such as a_1
    law: OffspringLaw | None = None
    dimensions: int = 1  # of the paper's rule, whose draws are then the cells of a square or a cube
    # How it was read. That does not make it another rule.
    implied: tuple[tuple[sp.Symbol, sp.Expr], ...] = dataclasses.field(default=(), compare=False)
    notes: tuple[str, ...] = dataclasses.field(default=(), compare=False)

    def __getitem__(self, letter: str) -> Production:
        if self.open_law:
            raise NotAvailable(f"this needs a bound on the number of children, and {self.law} gives none")
        return self.productions[self.letters.index(letter)]

    @property
    def open_law(self) -> OffspringLaw | None:
        """The law, if it has no list of images."""
        return None if self.productions else self.law

    def __str__(self) -> str:
        if self.law:
            return str(self.law)
        return "; ".join(f"{self.spelt(a)} -> {self[a].written(self.spelt)}" for a in self.letters)

    @property
    def names(self) -> tuple[str, ...]:
        return self.long_names or tuple(self.letters)

    def spelt(self, word: str) -> str:
        """A word or a letter, as users write it."""
        if not self.long_names:
            return word
        return " ".join(self.long_names[self.letters.index(letter)] for letter in word)

    def called(self, letter: str) -> str:
        return "the process" if self.law else f"letter {self.spelt(letter)}"

    def remarks(self) -> list[str]:
        """What was taken for granted in reading it."""
        said = [f"{x} = {text(value)}, so that the probabilities sum to 1" for x, value in self.implied]
        if self.dimensions > 1:
            said.append(
                f"in {self.dimensions} dimensions, so an image has {text(self.productions[0].draws)} cells"
            )
        return [*said, *self.notes, *(self.law.remarks() if self.law else ())]

    @cached_property
    def chances(self) -> list[sp.Expr]:
        """Formulas in the parameters, none of which may be negative."""
        if law := self.open_law:
            return law.conditions()
        return [chance for production in self.productions for chance in production.chances]

    @cached_property
    def parameters(self) -> list[sp.Symbol]:
        """The symbols in the probabilities."""
        return _symbols_in(self.open_law.symbols if self.open_law else self.chances)

    @cached_property
    def length_symbols(self) -> list[sp.Symbol]:
        """The symbols in the numbers of draws."""
        return _symbols_in(production.draws for production in self.productions)

    @property
    def symbols(self) -> list[sp.Symbol]:
        return self.length_symbols + self.parameters

    @property
    def ranges(self) -> Ranges:
        ranges = Ranges(lengths=frozenset(self.length_symbols), chances=tuple(self.chances))
        return replace(ranges, positive=self.law.positive, real=self.law.real) if self.law else ranges

    # The variables that results and steps bring in. None has the name of one of the rule's symbols.

    @property
    def generating_variable(self) -> sp.Symbol:
        return unused_symbol(GENERATING_NAMES, self.symbols)

    @property
    def extinction_variable(self) -> sp.Symbol:
        return unused_symbol(("phi", "psi", "chi"), self.symbols)

    @property
    def summation_index(self) -> sp.Symbol:
        return unused_symbol(("j", "n", "m"), self.symbols)

    def field(self, *extra: sp.Symbol, order: int = 0) -> Field:
        """It holds the offspring's moments up to that `order`, which may have parts such as log(1 - p)."""
        constants = constants_in(self.open_law.moments(order)) if self.open_law and order else []
        return Field([*extra, *self.symbols, *constants])

    @cached_property
    def percolation(self) -> PercolationParameters | None:
        """(k, p) if this is the paper's model, which has faster paths."""
        if (self.letters, self.start, self.letter) != ("10", "1", "1"):
            return None
        one, zero = self.productions
        if one.words != ["1", "0"] or zero.words != ["0"] or one.draws != zero.draws:
            return None
        return PercolationParameters(k=one.draws, p=dict(one.pieces)["1"])

    @property
    def side(self) -> sp.Expr:
        """The k of a rule in k and p: the number of cells along each side of an image."""
        draws = self.productions[0].draws
        if draws.is_Integer:
            return draws ** sp.Rational(1, self.dimensions)
        return draws if self.dimensions == 1 else draws.as_base_exp()[0]

    def in_dimensions(self, dimensions: int) -> Rule:
        """The paper's rule, with k cells along each side of a line, a square, a cube, and so on."""
        if not self.percolation:
            raise InvalidInput("--dimensions is for the paper's rule; leave it out, or leave out the rule")
        cells = self.side**dimensions
        productions = tuple(replace(production, draws=cells) for production in self.productions)
        return replace(self, productions=productions, dimensions=dimensions)

    def counting(self, letter: object, start: object = None) -> Rule:
        """The same rule with another counted letter or start word. Each is read as text; None keeps it."""
        if self.law:
            return self._with_ancestors(letter, start)
        rule = self
        if letter is not None:
            rule = replace(rule, letter=self._read_word(letter, "letter", one_letter=True))
        if start is not None:
            rule = replace(rule, start=self._read_word(start, "start", one_letter=False))
        return rule

    def _with_ancestors(self, letter: object, start: object) -> Rule:
        if letter is not None:
            raise RuleError("an offspring law has no letters; leave out --letter")
        if start is None:
            return self
        individuals = whole_number(start, "start", 1)
        if individuals > _MOST_ANCESTORS:
            raise RuleError(f"a process starts from at most {_MOST_ANCESTORS:,} individuals")
        return replace(self, start=INDIVIDUAL * individuals)

    @property
    def beginning(self) -> str:
        """The start as users give it: a word, or a number of individuals."""
        return str(len(self.start)) if self.law else self.spelt(self.start)

    def _read_word(self, given: object, name: str, *, one_letter: bool) -> str:
        try:
            word = (
                str(given) if set(str(given)) <= set(self.letters) else Alphabet(self.names).word(str(given))
            )
        except RuleError:
            word = ""
        if not word or (one_letter and len(word) > 1):
            letters = ", ".join(self.names)
            raise RuleError(f"{name} {quoted(given)} does not fit the rule; its letters are {letters}")
        return word

    def at(self, values: Mapping[sp.Symbol, Number]) -> Rule:
        """The same rule with values for some of its symbols."""
        numbers = {symbol: self.read_value(symbol, value) for symbol, value in values.items()}
        result = replace(
            self,
            productions=tuple(production.at(numbers) for production in self.productions),
            law=self.law and self.law.at(numbers),
            implied=tuple((symbol, value.xreplace(numbers)) for symbol, value in self.implied),
        )
        if result.law:
            result.law.check()
            if result.open_law and (production := result.law.production()):
                result = replace(result, productions=(production,))
        for letter, production in zip(result.letters, result.productions):
            for word, chance in production.pieces:
                if not chance.free_symbols and not (chance.is_Rational and chance >= 0):
                    image = f"the image {quoted(self.spelt(word))} of letter {self.spelt(letter)}"
                    what = f"the count {len(word)}" if self.law else image
                    raise RuleError(f"{what} would have probability {chance}; choose other parameter values")
        return result

    def implying(self, symbol: sp.Symbol, value: sp.Expr) -> Rule:
        """The same rule, with a parameter written in terms of the others."""
        rule = self.at({symbol: value})
        others = [(x, sp.expand(formula)) for x, formula in rule.implied if x != formula]
        return replace(rule, implied=(*others, (symbol, value)))

    def read_value(self, symbol: sp.Symbol, value: Number) -> sp.Expr:
        """A value for one of its symbols, if it is in that symbol's range."""
        if symbol in self.length_symbols:
            return exact(value, symbol.name)
        if self.law and symbol in self.law.positive | self.law.real:
            return rational(value, symbol.name, may_be_negative=symbol in self.law.real)
        return probability(value, symbol.name)

    @cached_property
    def interior_point(self) -> dict[sp.Symbol, sp.Expr]:
        """Parameter values at which no symbolic probability vanishes or is negative."""
        for point in trial_points(self.parameters, self.ranges):
            letter = self._letter_with_bad_chance(point)
            if letter is None:
                return point
        if self.law:
            raise RuleError(
                f"no values of its parameters were found at which {self.law} is a law; correct it"
            )
        name = self.called(letter or "")
        raise RuleError(f"a probability of {name} is negative for all parameters in (0, 1); correct it")

    def _letter_with_bad_chance(self, point: Mapping[sp.Symbol, sp.Expr]) -> str | None:
        """The first letter with a symbolic probability that is not positive at this point."""
        for letter in self.letters:
            for chance in self.chances if self.open_law else self[letter].chances:
                if chance.free_symbols and not chance.xreplace(point).is_positive:
                    return letter
        return None

    def support(self) -> Rule:
        """Without the images that cannot happen."""
        return replace(self, productions=tuple(production.support() for production in self.productions))

    def children(self, letter: str) -> list[str]:
        return [letter] if self.open_law else [child for word in self[letter].words for child in word]

    def occurring(self) -> str:
        """The letters that the start word can lead to."""
        found = reachable(self.start, self.children)
        return "".join(a for a in self.letters if a in found)

    def ancestors(self, marked: Iterable[str]) -> str:
        """The letters that matter to a count of the marked ones."""
        marked = set(marked)
        return "".join(a for a in self.occurring() if marked & set(reachable(a, self.children)))

    def offspring(
        self, letters: str, convert: Callable[[sp.Expr], Chance]
    ) -> list[tuple[list[tuple[Chance, Counts]], int | sp.Expr]]:
        """The generating function on some letters, with all others ignored, as a kernel's `Offspring`."""
        result = []
        for letter in letters:
            production = self[letter]
            chances: dict[Counts, sp.Expr] = {}
            for word, chance in production.pieces:
                counts = self.counts(word, letters)
                chances[counts] = chances.get(counts, 0) + chance
            terms = [(convert(chance), counts) for counts, chance in chances.items()]
            draws = int(production.draws) if production.draws.is_Integer else production.draws
            result.append((terms, draws))
        return result

    @property
    def single_type(self) -> bool:
        """Whether the count is a plain branching process from one individual."""
        return self.ancestors(self.letter) == self.letter == self.start

    def offspring_function(self, argument: sp.Expr) -> sp.Expr:
        """The generating function of one step, for a rule of a single type."""
        if self.open_law:
            return self.open_law.function.xreplace({ARGUMENT: argument})
        return step(self.offspring(self.letter, lambda chance: chance), [argument])[0]

    @staticmethod
    def counts(word: str, letters: str) -> Counts:
        return tuple(word.count(letter) for letter in letters)

    def require_length(self) -> None:
        if self.length_symbols:
            raise _needs_number("this", self.length_symbols[0].name if self.law else "k")

    def require_numbers(self, purpose: str = "this") -> None:
        self.require_length()
        if self.parameters:
            raise _needs_number(purpose, self.parameters[0].name)

    def extreme(
        self,
        iterations: int,
        weights: Sequence[int],
        pick: Callable[[Iterable[int]], int] = max,
        added: Sequence[int] = (),
    ) -> int:
        """The greatest total weight that the word can have, each letter also adding its `added` on the way.

        With `pick=min` it is the least.
        Past 2**(2**16) it gives up and returns that much: every caller then refuses the job.
        """
        self.require_length()
        require_iterations(iterations)
        values = dict(zip(self.letters, weights))
        extra = dict.fromkeys(self.letters, 0) | dict(zip(self.letters, added))
        table = {a: (int(self[a].draws), set(self[a].words)) for a in self.occurring()}
        for _ in range(iterations):
            following = {}
            for a, (draws, words) in table.items():
                word_weights = [sum(values[b] for b in word) for word in words]
                following[a] = draws * (extra[a] + pick(word_weights))
            if following == values:
                break
            values = following
            if max(values.values()).bit_length() > _MAX_COUNT_BITS:
                return _TOO_MANY
        return sum(values[a] for a in self.start)

    def greatest_count(self, iterations: int, marked: str | None = None) -> int:
        counted = marked or self.letter
        return self.extreme(iterations, [1 if a in counted else 0 for a in self.letters])

    def constant_length(self) -> sp.Expr | None:
        """The length of every image, if they all have the same."""
        lengths = {len(word) * self[a].draws for a in self.occurring() for word in self[a].words}
        return lengths.pop() if len(lengths) == 1 else None

    def fixed_length(self, iterations: int) -> int | None:
        """The length of the word, unless it is random."""
        self.require_length()
        if (length := self.constant_length()) is not None:
            limit_steps(capped(iterations), "the length of the word", "choose a smaller i")
            return len(self.start) * int(fmpz(int(length)) ** iterations)
        ones = [1] * len(self.letters)
        shortest = self.extreme(iterations, ones, min)
        longest = self.extreme(iterations, ones, max)
        return shortest if shortest == longest < _TOO_MANY else None


def _needs_number(purpose: str, name: str) -> InvalidInput:
    option = f"-{name}" if name in ("k", "p") else f"--set {name}=VALUE"
    return InvalidInput(f"{purpose} needs a number for {name}; give {option} ({name}=... in Python)")


def _symbols_in(formulas: Iterable[sp.Expr]) -> list[sp.Symbol]:
    return sorted({symbol for formula in formulas for symbol in formula.free_symbols}, key=str)


def require_iterations(iterations: int) -> None:
    """Whoever iterates knows the true cost, and adds it to the estimate."""
    count = capped(iterations)
    limit_steps(_LEAST_STEPS_PER_ITERATION * count, f"iterating {count:.3g} times", "choose a smaller i")


def branching(law: OffspringLaw) -> Rule:
    """The process from one individual."""
    production = law.production()
    productions = () if production is None else (production,)
    return Rule(INDIVIDUAL, productions, start=INDIVIDUAL, letter=INDIVIDUAL, law=law)


def percolation(k: sp.Expr, p: sp.Expr) -> Rule:
    """The paper's rule: 1 becomes k random digits, and 0 becomes k zeros."""
    zeros = Production((("0", sp.S.One),), draws=k)
    return Rule(letters="10", productions=(_random_digits(k, p), zeros), start="1", letter="1")


def bernoulli(k: sp.Expr, p: sp.Expr) -> Rule:
    """Both 1 and 0 become k random digits."""
    digits = _random_digits(k, p)
    return Rule(letters="10", productions=(digits, digits), start="1", letter="1")


def _random_digits(k: sp.Expr, p: sp.Expr) -> Production:
    return Production((("1", p), ("0", 1 - p)), draws=k)
