"""Time what a user waits for: a whole process that writes a large exact result, in p, to a file.

Usage: python benchmarks/whole_jobs.py. It needs PARI/GP, and stops if the two sides' files disagree.
"""

import compileall
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path

ROUNDS = 5  # the best is kept; a job of over ten seconds runs once
LAWS = [(9, ["text", "json", "csv", "python", "mathematica", "latex"]), (10, ["text"])]
ENTROPY = 9
COMPARED_ENTRIES = (0, 1, 20, 300)
EXACTSUB = [sys.executable, "-m", "exactsub"]
GP = ["gp", "-q", "-s", "6000M"]

# PARI/GP multiplies fastest with both variables packed into one.
PARI_TABLE = """N = 2^{n}; w = 2*N - 1; g = p^w; for(j = 1, {n}, g = sqr(1 - p + p*g));
v = Vecrev(g, w * (N + 1)); f = fileopen("{path}", "w");
entry(e) = Polrev(v[e*w + 1 .. (e+1)*w], p);
"""
PARI_LAW = PARI_TABLE + "for(e = 0, N, filewrite(f, entry(e))); fileclose(f);\n"
PARI_ENTROPY = (
    PARI_TABLE
    + """c = vector(N); add(a, times, chance) = my(F = factor(a)); \\
for(j = 1, #F~, c[F[j, 1]] += times * F[j, 2] * chance);
for(e = 1, N - 1, chance = entry(e); add(N, N, chance); add(e, -e, chance); add(N - e, e - N, chance));
forprime(r = 2, N, filewrite(f, Str("+ (", c[r] / N, ") * log2(", r, ")"))); fileclose(f);
"""
)


def run_once(command, script="", quiet=False):
    """Seconds on the clock, and peak megabytes."""
    output = subprocess.DEVNULL if quiet else None
    start = time.perf_counter()
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=output, stderr=output, text=True) as process:
        process.stdin.write(script)
        process.stdin.close()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed")
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def measure(arguments, script):
    """The best of each side. They take turns, since a shared computer's speed drifts."""
    own, peer = [], []
    while len(own) < ROUNDS and not (peer and peer[0][0] > 10):
        own.append(run_once([*EXACTSUB, *arguments], quiet=True))
        peer.append(run_once(GP, script))
    return min(own), min(peer)


def some_entries(path):
    """At p = 3. The file is one that this script has just had written."""
    with path.open() as lines:
        chosen = [line.rpartition("=")[2] for x, line in enumerate(lines) if x in COMPARED_ENTRIES]
    if len(chosen) < len(COMPARED_ENTRIES):
        sys.exit(f"{path} is cut short")
    return [eval(entry.strip().replace("^", "**"), {"p": 3}) for entry in chosen]


def entropy_at_a_point(path):
    """At p = 3, with each prime for its own logarithm, so that the two sides must agree exactly."""
    text = path.read_text().rpartition("=")[2].replace("\n", " ").replace("^", "**")
    names = {"p": Fraction(3), "log2": lambda prime: Fraction(1 if prime == 2 else prime)}
    return eval(re.sub(r"\b(\d+)/", r"Fraction(\1)/", text.strip()), {**names, "Fraction": Fraction})


def described(seconds, peak, path):
    return f"{seconds:.2g} s, {peak:.0f} MB; a file of {path.stat().st_size / 1e6:.0f} MB"


def print_row(title, measured, ours, theirs):
    own, peer = measured
    cells = [title, described(*own, ours), described(*peer, theirs), f"{own[0] / peer[0]:.2g}"]
    print("| " + " | ".join(cells) + " |", flush=True)


def compare_laws(ours, theirs):
    for n, formats in LAWS:
        for form in formats:
            arguments = ["derive", "distribution", "-k", "2", "-i", str(n), "-f", form, "-o", ours]
            measured = measure(arguments, PARI_LAW.format(n=n, path=theirs))
            if form == "text" and some_entries(ours) != some_entries(theirs):
                sys.exit(f"the two laws of X_{n} differ")
            print_row(f"law of X_{n}, {form}", measured, ours, theirs)


def compare_entropies(ours, theirs):
    arguments = ["derive", "entropy", "-k", "2", "-i", str(ENTROPY), "-o", ours]
    measured = measure(arguments, PARI_ENTROPY.format(n=ENTROPY, path=theirs))
    if entropy_at_a_point(ours) != entropy_at_a_point(theirs):
        sys.exit(f"the two values of H_{ENTROPY} differ")
    print_row(f"exact H_{ENTROPY}, text", measured, ours, theirs)


def main():
    if not shutil.which("gp"):
        sys.exit("PARI/GP is not installed")
    compileall.compile_dir(Path(__file__).parents[1] / "exactsub", quiet=1)  # as an install does
    sys.setrecursionlimit(100_000)  # an entry is one long sum
    print("| Work | exactsub | PARI/GP | Time ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "ours"), Path(folder, "theirs")
        compare_laws(ours, theirs)
        compare_entropies(ours, theirs)
        seconds, peak = run_once([*EXACTSUB, "paper", "--out", Path(folder, "report")], quiet=True)
        print(f"| `exactsub paper` | {seconds:.2g} s, {peak:.0f} MB | | |")


if __name__ == "__main__":
    main()
