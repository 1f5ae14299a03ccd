"""What the terms of a formula stand for, at its place in the manuscript.

| Module           | Its job                                                             |
|------------------|---------------------------------------------------------------------|
| `substitution.py`| put values into trees, and tell whether two arguments are the same  |
| `definitions.py` | one definition, and what it gives for a term                        |
| `cues.py`        | what the words around a formula say of it                           |
| `scope.py`       | the definitions, processes and conditions that hold, and for how long |
| `directives.py`  | the comments that change the scope                                  |
| `processes.py`, `names.py` | the values that a rule gives to E, Var, P and the usual names |
| `linearity.py`, `laws.py`  | what holds for every E, Var, P, sum and integral          |
| `resolving.py`   | replace the terms that have a meaning                               |
| `opaque.py`      | stand-ins for those that are left                                   |
"""
