"""Verdicts on the links of a chain. Each module uses only those above it.

| Module                     | Its job                                                                |
|----------------------------|------------------------------------------------------------------------|
| `results.py`               | a verdict with its reason and what it assumed                          |
| `situations.py`            | what is known around one chain: its conditions, its words, its scope   |
| `views.py`, `senses.py`    | the ways to understand a link, from plain algebra to all that is known |
| `probing.py`, `proving.py` | compare two sides at a few points, and prove them equal in one sense   |
| `sequences.py`             | terms with no closed form: recurrences, induction and small cases      |
| `links.py`                 | search for a sense in which a link holds                               |
| `rounding.py`, `excuses.py`| how a false link may be true as it is meant                            |
| `edits.py`, `repairs.py`   | the one small edit that makes it true                                  |
| `evidence.py`, `slips.py`  | whether it is refuted, suspect, or left alone                          |
| `roots.py`, `following.py` | whether an equation follows from an earlier one                        |
| `roles.py`, `neighbours.py`| whether a link defines or claims, and its verdict                      |
| `lessons.py`, `chains.py`  | a whole chain, and what it adds to the scope                           |
"""
