"""How verdicts and proofs are put into words, as text, JSON and LaTeX."""
