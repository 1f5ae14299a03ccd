r"""From the LaTeX of a display to chains of trees, in which what is not arithmetic stays as a `Term`.

| Module        | Its job                                                                |
|---------------|------------------------------------------------------------------------|
| `spellings.py`| the commands and words that are known                                  |
| `layout.py`   | blank out what prints nothing, or only changes the look                |
| `atoms.py`    | the syntax tree of any mathematics, as TeX sees it                     |
| `statements.py`, `cutting.py`, `chains.py` | a display as chains a = b = c, with conditions |
| `terms.py`    | the nodes for names, calls, E, Var, P, and sums with no plain range    |
| `usage.py`    | whether a letter before a bracket is a function or a factor            |
| `reading.py`  | a walk over the atoms that finds the terms; `notation` reads the rest  |
| `holes.py`    | places where a symbol is plainly missing                               |
| `doubts.py`   | what reads as arithmetic, but may be meant as something else           |
| `naming.py`, `operators.py`, `gatherings.py` | each kind of term                       |
"""
