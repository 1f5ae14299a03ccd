"""Equations 1 to 10, and the statements beside them: the rules, and the binomial baseline."""

from collections.abc import Iterator

import sympy as sp

from exactsub.models.model import Substitution, request_of
from exactsub.notation.symbols import i, k
from exactsub.paper.audit.common import definition, printed
from exactsub.paper.checks import Check, argued, deduced, equal, exactly
from exactsub.paper.claims import Claim, Slip
from exactsub.paper.equations import checked
from exactsub.paper.prose import passage
from exactsub.paper.subjects import ANY_K
from exactsub.paper.theorems import stay_complementary


def claims() -> Iterator[Claim]:
    yield definition(
        1, r"0 \to \langle 0\,0 \ldots 0 \rangle, \quad 1 \to \langle Y_1\,Y_2 \ldots Y_k \rangle"
    )
    yield from _cantor()
    yield from _fibonacci()
    yield from _thue_morse()
    yield from _binomial_baseline()


def _cantor() -> Iterator[Claim]:
    yield definition(2, r"0 \to \langle 0\,0\,0 \rangle, \quad 1 \to \langle 1\,0\,1 \rangle")
    printed_words = ["101", "101000101", "101000101000000000101000101"]
    _, *true_words = Substitution("cantor").sample_generations(3)
    rows = [f"s_{n} = ({','.join(word)})" for n, word in enumerate(printed_words, 1)]
    yield Claim(3, r" \\ &".join(rows), exactly(true_words == printed_words))
    yield Claim(
        "after (3)",
        "The word at iteration $i$ has length $k^i$.",
        _has_length(k**i),
    )


def _has_length(length: sp.Expr) -> Check:
    rule = request_of(ANY_K).rule
    image_length = rule.constant_length()
    assert image_length is not None
    base = equal(length.subs(i, 0), len(rule.start))
    step = equal(length, image_length * length.subs(i, i - 1))
    return deduced("induction on $i$", base, step)


def _fibonacci() -> Iterator[Claim]:
    yield definition(4, r"0 \to \langle 1 \rangle, \quad 1 \to \langle 1\,0 \rangle")
    fibonacci = Substitution("fibonacci")
    words = fibonacci.sample_generations(6)
    printed_word = "10110101"
    reached_after = words.index(printed_word)
    yield Claim(
        "after (4)",
        f"Six iterations from 0 give the word {printed_word}.",
        exactly(reached_after == 6, f"six give {words[6]}", i=6),
        Slip.MISPRINT,
        f"That word is reached after {reached_after} iterations.",
    )
    ones = fibonacci.mean(6)
    yield Claim(
        "after (4)",
        "There are 5 ones after six generations.",
        exactly(ones == 5, f"there are {ones}", i=6),
        Slip.MISPRINT,
        passage("corrections.fibonacci-ones", ones=printed_word.count("1"), iterations=reached_after),
    )


def _thue_morse() -> Iterator[Claim]:
    yield definition(5, r"0 \to \langle 0\,1 \rangle, \quad 1 \to \langle 1\,0 \rangle")
    images = {letter: Substitution("thue-morse", start=letter).sample(1) for letter in "01"}
    # So the next word from a letter is the present word from it, followed by that from the other letter.
    both_in_turn = exactly(images == {"0": "01", "1": "10"})
    yield Claim(
        "after (5)",
        "Each Thue-Morse word is the one before, followed by its complement.",
        argued(passage("evidence.thue-morse"), stay_complementary(images), both_in_turn),
    )


def _binomial_baseline() -> Iterator[Claim]:
    yield definition(
        6, r"0 \to \langle Z_1, Z_2, \ldots, Z_k \rangle, \quad 1 \to \langle Y_1, Y_2, \ldots, Y_k \rangle"
    )
    law = r"\binom{n}{x} \, p^x (1-p)^{n-x}"
    yield Claim(7, f"P(X=x) = {law}", checked(f"P^B(X_n=x) = {law}", reading=passage("readings.baseline")))
    yield printed(8, r"E^B(X_n) = n \, p")
    yield printed(9, r"E^B(X_n^2) = n \, p \, (1 + (n-1) \, p)")
    yield printed(10, r"VAR^B(X_n) = E^B(X_n^2) - (E^B(X_n))^2 = n \, p \, (1-p)")
    yield Claim(
        "after (10)",
        "The binomial law has dispersion $1 - p$ for every $n$.",
        checked(r"\frac{VAR^B(X_n)}{E^B(X_n)} = 1 - p"),
    )
