"""What the terms of a formula stand for, at its place in the manuscript.

| Module                            | Its job                                                            |
|-----------------------------------|--------------------------------------------------------------------|
| `substitution.py`                 | put values into trees, and tell whether two arguments are the same |
| `definitions.py`, `learning.py`   | one definition, and how it is made of `name = value`               |
| `cues.py`, `conditions.py`        | the words around a formula, and the conditions beside it           |
| `scope.py`, `directives.py`       | what holds and for how long, and the comments that change that     |
| `processes.py`, `counts.py`       | a rule with the letter of its count                                |
| `statistics.py`, `names.py`       | the values that it gives to E, Var and P, and to the usual names   |
| `linearity.py`, `laws.py`         | what holds for every E, Var, P, sum and integral                   |
| `views.py`, `resolving.py`, `ranges.py` | replace the terms that have a meaning                        |
| `opaque.py`, `topics.py`          | stand-ins for those that are left, where they are real numbers     |
"""
