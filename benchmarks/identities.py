"""Put the corpora of identities to exactsub, sympy and Maxima, and print Markdown tables.

Each statement's outcome goes to standard error as it comes. The exit status is 1 if exactsub is ever wrong.
"""

import argparse
import multiprocessing
import shutil
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass

from corpus import CORPORA, Statement, statements
from identity_peers import by_maxima, by_sympy

import exactsub as es

EXACTSUB, SYMPY, MAXIMA = "exactsub", "sympy", "Maxima"
SECONDS = 20  # for each statement
MAXIMA_START_UP = 10  # seconds that its process may take beyond that
# These load what each system loads on first use. They are in neither corpus.
WARM_UP = (
    Statement("", "Sum(j*3**j,(j,1,n))", "==", "(3+(2*n-1)*3**(n+1))/4", (), True),
    Statement("", "a**4+1", ">", "a", (), True),
)


@dataclass(frozen=True)
class Outcome:
    statement: Statement
    answer: bool | None  # None is undecided
    seconds: float
    timed_out: bool = False

    @property
    def is_wrong(self):
        return self.answer is not None and self.answer != self.statement.is_true


def by_exactsub(statement):
    try:
        verdict = es.prove(str(statement), assume=statement.assumptions).verdict
    except es.ExactsubError:  # a refusal, as of an integral
        return None
    return {"proved": True, "refuted": False}.get(verdict)


IN_PYTHON = {EXACTSUB: by_exactsub, SYMPY: by_sympy}


def timed(system, statement):
    start = time.perf_counter()
    return IN_PYTHON[system](statement), time.perf_counter() - start


def outcome_of(system, statement, limit):
    """In a process of its own, so that it can be stopped, and gains nothing from the last one's caches."""
    try:
        if system == MAXIMA:
            answer, seconds = by_maxima(statement, limit + MAXIMA_START_UP)
        else:
            with multiprocessing.get_context("fork").Pool(1) as worker:
                answer, seconds = worker.apply_async(timed, (system, statement)).get(limit)
        if seconds <= limit:
            return Outcome(statement, answer, seconds)
    except (multiprocessing.TimeoutError, subprocess.TimeoutExpired):
        pass
    return Outcome(statement, None, limit, timed_out=True)


def outcomes_of(system, chosen, limit):
    for statement in chosen:
        outcome = outcome_of(system, statement, limit)
        word = "WRONG" if outcome.is_wrong else "open" if outcome.answer is None else "right"
        truth = "true" if statement.is_true else "false"
        print(f"{system}, {word}, {outcome.seconds:.2f} s, {truth}: {statement}", file=sys.stderr)
        yield outcome


def count(outcomes, is_true, answer):
    return sum(x.statement.is_true == is_true and x.answer == answer for x in outcomes)


def times(outcomes, *answers):
    seconds = [x.seconds for x in outcomes if x.answer in answers]
    return f"{statistics.median(seconds):.2f} s, {max(seconds):.2f} s" if seconds else "none"


ROWS = {
    "true, and confirmed": lambda outcomes: count(outcomes, is_true=True, answer=True),
    "false, and refuted": lambda outcomes: count(outcomes, is_true=False, answer=False),
    "false, but confirmed": lambda outcomes: count(outcomes, is_true=False, answer=True),
    "true, but refuted": lambda outcomes: count(outcomes, is_true=True, answer=False),
    "stopped at the time limit": lambda outcomes: sum(x.timed_out for x in outcomes),
    "time to confirm: median, worst": lambda outcomes: times(outcomes, True),
    "time to refute: median, worst": lambda outcomes: times(outcomes, False),
    "time if undecided: median, worst": lambda outcomes: times(outcomes, None),
}


def print_table(title, rows, systems):
    print(f"\n| {title} | {' | '.join(systems)} |\n|---|{'---|' * len(systems)}")
    for label, cells in rows.items():
        print(f"| {label} | {' | '.join(map(str, cells))} |", flush=True)


def print_by_kind(results):
    kinds = [x.statement.kind for x in next(iter(results.values())) if x.statement.is_true]
    rows = {}
    for kind in dict.fromkeys(kinds):
        of_kind = ([x for x in outcomes if x.statement.kind == kind] for outcomes in results.values())
        rows[f"{kind} ({kinds.count(kind)})"] = [count(x, is_true=True, answer=True) for x in of_kind]
    print_table("Confirmed, by kind", rows, list(results))


def arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("word", nargs="?", default="", help="only the kinds that hold this word")
    parser.add_argument("--corpus", choices=CORPORA, action="append")
    parser.add_argument("--system", choices=(EXACTSUB, SYMPY, MAXIMA), action="append")
    parser.add_argument("--seconds", type=float, default=SECONDS, help="the limit for each statement")
    return parser.parse_args()


def main():
    asked = arguments()
    systems = asked.system or [EXACTSUB, SYMPY, MAXIMA]
    if MAXIMA in systems and not shutil.which("maxima"):
        print("Maxima is not installed, and is left out.")
        systems.remove(MAXIMA)
    for system in IN_PYTHON.keys() & systems:
        for statement in WARM_UP:
            IN_PYTHON[system](statement)
    results = {system: [] for system in systems}
    for corpus in asked.corpus or CORPORA:
        chosen = [statement for statement in statements(corpus) if asked.word in statement.kind]
        found = {system: list(outcomes_of(system, chosen, asked.seconds)) for system in systems}
        rows = {label: list(map(cell, found.values())) for label, cell in ROWS.items()}
        print_table(f"{corpus}: {len(chosen) // 2} true, and as many false", rows, systems)
        for system in systems:
            results[system] += found[system]
    if results:
        print_by_kind(results)
    return 1 if any(outcome.is_wrong for outcome in results.get(EXACTSUB, ())) else 0


if __name__ == "__main__":
    sys.exit(main())
