"""Hold the estimates of cost against what jobs really cost, over every quantity that has a size.

Usage: python benchmarks/estimates.py [--seed N] [--jobs N] [QUANTITY ...]. It needs fork, so not Windows.

A job has a random rule, numbers or symbols, and one size: i, m, x or the digits. The size grows until the job
takes a second, or is refused. A refused job runs again without the limits. Each job goes to standard error.
"""

import argparse
import contextlib
import io
import multiprocessing
import random
import resource
import shlex
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import exactsub as es
from exactsub.catalogue.arguments import Argument, Subject
from exactsub.catalogue.registry import QUANTITIES, TOPICS
from exactsub.cli.main import run
from exactsub.support.estimates import STEPS_PER_SECOND, noting_estimates

LONG_ENOUGH, PATIENCE = 1.0, 10.0  # seconds
LARGEST_SIZE = 10**7
NOTICEABLE_MEMORY = 50e6  # less is lost in the interpreter's own
ATTEMPTS = 20  # to draw a job that its quantity accepts
NO_LIMITS = ["--max-steps", "1e99", "--max-memory", "8GB"]
PRESETS = ["random-fibonacci", "random-period-doubling", "random-thue-morse"]
LAWS = ["Poisson(3/2)", "Poisson(4/5)", "Geometric(1/3)", "Binomial(3, 1/2)"]
CHANCES = ["1/3", "1/2", "3/5", "9/10", "0.99"]
FLAGS = {Argument.ITERATION: "-i", Argument.ORDER: "-m", Argument.COUNT: "-x"}


class Cost(NamedTuple):
    seconds: float
    memory: float


class Outcome(NamedTuple):
    status: str  # done, refused, invalid or stopped
    measured: Cost
    estimated: Cost


def random_rule(draw):
    letters = "abc"[: draw.randint(2, 3)]
    length = draw.choice([2, 3, None])

    def word():
        return "".join(draw.choices(letters, k=length or draw.randint(1, 3)))

    def images(letter, parameter):
        first, second = word(), word()
        is_random = letter == "a" or draw.random() < 0.5
        return f"{first}: {parameter} | {second}: 1-{parameter}" if is_random else first

    return "; ".join(f"{letter} -> {images(letter, 'p')}" for letter in letters)


def random_job(quantity, draw):
    """Its fixed arguments, and the flag of its size."""
    kind = draw.choice(["paper", "paper", "preset", "rule", "law"])
    if kind == "law" and quantity.subject is Subject.COUNT:
        arguments = ["--offspring", draw.choice(LAWS)]
    elif kind in ("preset", "rule"):
        arguments = ["--rule", draw.choice(PRESETS) if kind == "preset" else random_rule(draw)]
    else:
        arguments = ["-k", str(draw.choice([2, 2, 3, 5]))]
    form = draw.choice(["symbolic", "rational", "digits"])
    if form != "symbolic" and "--offspring" not in arguments and not quantity.finds_parameter:
        arguments += ["-p", draw.choice(CHANCES)]
    if quantity.name.startswith("same-") and "-p" not in arguments:
        arguments += ["-p", "3/5"]
    if Argument.OTHER_LETTER in quantity.takes:
        arguments += ["--other", "0" if "-k" in arguments else "b"]
    flags = [flag for argument, flag in FLAGS.items() if argument in quantity.takes]
    if set(flags) == {"-m", "-x"}:
        flags = [draw.choice(flags)]
    size = draw.choice([*flags, *flags, *flags, "--digits"] if form == "digits" else flags)
    small = {"-i": draw.randint(2, 5), "-m": draw.randint(2, 4), "-x": draw.randint(1, 9)}
    if form == "digits":
        small["--digits"] = draw.choice([10, 30])
        flags.append("--digits")
    elif size == "-m" and "-i" in flags and draw.random() < 0.5:
        flags.remove("-i")  # a closed form
    for flag in flags:
        if flag != size:
            arguments += [flag, str(small[flag])]
    return ["derive", quantity.name, *arguments], size


def peak_memory():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1e3)


def run_and_report(arguments, pipe):
    """The whole command but for start-up, with its estimates kept."""
    before, start, errors = peak_memory(), time.perf_counter(), io.StringIO()
    with (
        noting_estimates() as estimates,
        mock.patch("exactsub.cli.watching.noting_estimates", lambda: contextlib.nullcontext(estimates)),
        contextlib.redirect_stderr(errors),
        contextlib.redirect_stdout(errors),
    ):
        failed = run([*arguments, "--max-seconds", str(PATIENCE)])
    message = errors.getvalue()
    status = "invalid" if failed else "done"
    if "past the limit" in message or "this computer has" in message:
        status = "refused"
    elif "was ended after" in message:
        status = "stopped"
    measured = Cost(time.perf_counter() - start, peak_memory() - before)
    pipe.send(Outcome(status, measured, Cost(estimates.steps / STEPS_PER_SECOND, estimates.memory)))


def measure(arguments):
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    with tempfile.TemporaryDirectory() as folder:
        process = context.Process(
            target=run_and_report, args=([*arguments, "-o", str(Path(folder, "result"))], sender)
        )
        process.start()
        # A job that is deep in FLINT cannot report, so it counts as one with no estimate.
        outcome = receiver.recv() if receiver.poll(2 * PATIENCE) else None
        process.kill()
        process.join()
    return outcome or Outcome("stopped", Cost(2 * PATIENCE, 0), Cost(0, 0))


def sizes():
    size = 2
    while size < LARGEST_SIZE:
        yield size
        size += 1 if size < 12 else size // 4 if size < 100 else size


def grown(arguments, flag):
    """The first size that is long or refused, or else the last that is valid. None if there is none."""
    found = None
    for size in sizes():
        sized = [*arguments, flag, str(size)]
        outcome = measure(sized)
        if outcome.status == "invalid":
            break
        found = sized, outcome
        if outcome.status != "done" or outcome.measured.seconds > LONG_ENOUGH:
            break
    return found


def trial(quantity, draw):
    for _ in range(ATTEMPTS):
        if found := grown(*random_job(quantity, draw)):
            arguments, outcome = found
            if outcome.status == "refused":
                unlimited = measure([*arguments, *NO_LIMITS])
                if unlimited.status == "done":
                    outcome = unlimited._replace(status="refused needlessly")
            measured, estimated = outcome.measured, outcome.estimated
            print(
                f"{outcome.status}: {measured.seconds:.2g} s for {estimated.seconds:.2g}, "
                f"{measured.memory / 1e6:.0f} MB for {estimated.memory / 1e6:.0f}: {shlex.join(arguments)}",
                file=sys.stderr,
                flush=True,
            )
            return outcome
    return None


def spread(ratios):
    if not ratios:
        return ""
    within = sum(1 / 4 <= ratio <= 4 for ratio in ratios)
    return (
        f"{statistics.median(ratios):.2g} ({min(ratios):.2g} to {max(ratios):.2g}); {within} of {len(ratios)}"
    )


def row(title, outcomes):
    def count(status):
        return sum(outcome.status == status for outcome in outcomes)

    done = [outcome for outcome in outcomes if outcome.status in ("done", "refused needlessly")]
    times = [o.estimated.seconds / o.measured.seconds for o in done if o.measured.seconds > LONG_ENOUGH]
    memories = [o.estimated.memory / o.measured.memory for o in done if o.measured.memory > NOTICEABLE_MEMORY]
    stopped = [outcome for outcome in outcomes if outcome.status == "stopped"]
    foreseen = sum(outcome.estimated.seconds > PATIENCE / 2 for outcome in stopped)
    refusals = f"{count('refused needlessly')} of {count('refused') + count('refused needlessly')}"
    cells = [title, len(outcomes), spread(times), spread(memories), f"{foreseen} of {len(stopped)}", refusals]
    return "| " + " | ".join(map(str, cells)) + " |"


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("quantities", nargs="*")
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--jobs", type=int, default=3, help="for each quantity")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:  # so that no job pays for the imports
        run(["derive", "variance", "--rule", "random-fibonacci", "-o", str(Path(folder, "result"))])
    es.Percolation(2, "1/2").entropy(2, digits=5)
    by_topic = {}
    topic = ""
    for place, quantity in enumerate(QUANTITIES.values()):
        topic = TOPICS.get(place, topic)
        if quantity.takes & FLAGS.keys() and quantity.name in (options.quantities or [quantity.name]):
            draws = (random.Random(f"{options.seed} {quantity.name} {n}") for n in range(options.jobs))
            by_topic.setdefault(topic, []).extend(filter(None, (trial(quantity, draw) for draw in draws)))
    print("| Quantities | Jobs | Time | Memory | Long, and foreseen | Refused, yet quick |\n|" + "---|" * 6)
    for title, outcomes in by_topic.items():
        print(row(title, outcomes))
    print(row("All", [outcome for outcomes in by_topic.values() for outcome in outcomes]))


if __name__ == "__main__":
    main()
