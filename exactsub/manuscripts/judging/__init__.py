"""Verdicts on the links of a chain.

| Module           | Its job                                                                |
|------------------|------------------------------------------------------------------------|
| `results.py`     | a verdict with its reason and what it assumed                          |
| `situations.py`  | what is known around one chain: its conditions, its words, its scope   |
| `senses.py`      | the ways to understand a link, from plain algebra to all that is known |
| `probing.py`     | compare two sides at a few ordinary points                             |
| `proving.py`     | prove a link in the first sense in which it holds                      |
| `sequences.py`   | terms with no closed form: recurrences, induction and small cases      |
| `rounding.py`, `edits.py`, `slips.py` | what to make of a link that is false              |
| `following.py`, `roots.py` | whether an equation follows from an earlier one              |
| `links.py`, `chains.py`    | put these together for a link, and for a chain               |
"""
