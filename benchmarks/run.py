"""Run exactsub beside its peers, check that the answers agree, and print a Markdown table.

Usage: python benchmarks/run.py [WORD], where WORD picks the jobs whose title holds it.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROUNDS = 3  # the best is kept; a job of over ten seconds runs once
FLINT, SYMPY, PARI = "plain python-flint loop", "sympy", "PARI/GP"

# PARI/GP multiplies fastest with both variables packed into one, and with integer numerators.
PARI_SYMBOLIC = """w = 2^(n+1) - 1; g = x^w; for(j = 1, n, g = sqr(1 - x + x*g)); t = getabstime() - t;
r = sum(e = 1, 3, sum(d = 0, w - 1, polcoef(g, [0, 1, 20][e]*w + d) * Mod(3, m)^d))"""
PARI_RATIONAL = """g = x; d = 1; for(j = 1, n, g = sqr(d + 9*g); d = sqr(10*d)); t = getabstime() - t;
r = sum(e = 1, 3, Mod(polcoef(g, [0, 1, 20][e]), m) / d)"""
# The moments' triangular system, by back substitution. Row n holds the weights of the powers (2p)^(b i).
PARI_MOMENT = """y = varhigher("y"); e = exp(2*x*log(1 - p + p*exp(y + O(y^(n+1))))); W = matrix(n, n);
{for(j = 1, n, row = j! * polcoef(e, j, y);
for(b = 1, j - 1, W[j, b] = sum(a = b, j - 1, polcoef(row, a, x) * W[a, b]) / ((2*p)^b - (2*p)^j));
W[j, j] = 1 - sum(b = 1, j - 1, W[j, b]))}; t = getabstime() - t;
r = Mod(sum(b = 1, n, subst(W[n, b], p, 1/3) * (2/3)^(7*b)), m)"""

# Title, exactsub's function and its arguments, and the peers.
JOBS = [
    ("moment of order 20, symbolic i and p", "moment", (20,), {PARI: PARI_MOMENT}),
    ("law of X_5, symbolic p, lazy", "symbolic_law", (5,), {SYMPY: "symbolic_law_sympy"}),
    (
        "law of X_9, symbolic p, lazy",
        "symbolic_law",
        (9,),
        {FLINT: "symbolic_law_flint", PARI: PARI_SYMBOLIC},
    ),
    ("law of X_10, symbolic p, lazy", "symbolic_law", (10,), {}),
    (
        "law of X_13, p = 9/10, lazy",
        "rational_law",
        (13,),
        {FLINT: "rational_law_flint", PARI: PARI_RATIONAL},
    ),
    ("the same, every entry reduced", "reduced_law", (13,), {FLINT: "reduced_law_flint"}),
    ("law of X_16, 30 digits, lazy", "digits_law", (16,), {FLINT: "digits_law_flint"}),
    ("exact H_9, as sympy", "exact_entropy", (9,), {}),
    ("exact H_10, as sympy", "exact_entropy", (10,), {}),
    ("moments to order 6, symbolic i and p", "moments", (6,), {SYMPY: "moments_sympy"}),
    ("moment of order 10, symbolic i, k and p", "moment_any_k", (10,), {}),
    ("P(X_1000 = 3), p = 9/10, 30 digits", "number", ("probability", 2, "9/10", 1000, 30, 3), {}),
    ("P(X_i = 0), i = 10^6, p = 1/2, 20 digits", "number", ("extinction", 2, "1/2", 10**6, 20), {}),
    ("H_100, p = 0.99, 20 digits", "number", ("entropy", 2, "0.99", 100, 20), {}),
    ("H_1000, p = 0.999, 20 digits", "number", ("entropy", 2, "0.999", 1000, 20), {}),
    ("H_1000, k = 100, p = 1/100, 20 digits", "number", ("entropy", 100, "1/100", 1000, 20), {}),
    ("peak of H_100, 15 digits", "number", ("entropy-maximum", 2, None, 100, 15), {}),
    ("variance maximum, i = 10^6, 50 digits", "number", ("variance-maximum", 2, None, 10**6, 50), {}),
    ("words of random Fibonacci, level 7", "word_count", (7,), {"a set of strings": "word_count_listed"}),
    ("words of random Fibonacci, level 16", "word_count", (16,), {}),
    ("10^5 sampled counts, i = 30", "counts", (10**5,), {}),
]


def measure(program, arguments, pari=False):
    """Seconds, peak megabytes of the whole process, and the answer's fingerprint."""
    if pari:
        command = ["gp", "-q", "-s", "3000M"]
        script = (
            f'n = {arguments[0]}; m = 1000000007; t = getabstime();\n{program};\nprint(t/1000., " ", '
            "lift(r))\n"
        )
    else:
        command = [sys.executable, Path(__file__).with_name("contenders.py"), program, repr(arguments)]
        script = ""
    results = []
    while len(results) < ROUNDS and not (results and results[0][0] > 10):
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
            process.stdin.write(script)
            process.stdin.close()
            seconds, _, fingerprint = process.stdout.read().strip().partition(" ")
            peak = os.wait4(process.pid, 0)[2].ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        results.append((float(seconds), peak, fingerprint))
    return min(results)


def main(word=""):
    print("| Work | exactsub | Peer | Peer's time and memory | Time ratio |\n|---|---|---|---|---|")
    for title, function, arguments, peers in JOBS:
        if word not in title:
            continue
        seconds, peak, answer = measure(function, arguments)
        lead = f"| {title} | {seconds:.3g} s, {peak:.0f} MB "
        for name, program in peers.items():
            if name == PARI and not shutil.which("gp"):
                print(f"{lead}| {name} | not installed | |")
                continue
            other, other_peak, other_answer = measure(program, arguments, name == PARI)
            if other_answer != answer:
                sys.exit(f"{title}: exactsub gives {answer}, and {name} gives {other_answer}")
            print(
                f"{lead}| {name} | {other:.3g} s, {other_peak:.0f} MB | {seconds / other:.2g} |", flush=True
            )
            lead = "| | "
        if not peers:
            print(f"{lead}| | | |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:2])
