r"""Turn a parse tree into the formula's tree. Whatever could mean two things is refused here.

| Module             | Reads                                                           |
|--------------------|-----------------------------------------------------------------|
| `names.py`         | numbers, names, constants, and labels such as p_1               |
| `scripts.py`       | what follows an operand: powers, subscripts, ! and methods      |
| `sums.py`          | terms with + and - between them                                 |
| `products.py`      | factors, and how far an operator among them reaches             |
| `calls.py`         | functions, before their argument or called by name              |
| `big_operators.py` | sums and products over a range                                  |
| `ranges.py`        | the range below the sign of such a sum or product               |
| `limits.py`        | limits                                                          |
| `coefficients.py`  | coefficients of series, such as [s^n] f                         |
| `remainders.py`    | a mod b                                                         |
| `dots.py`          | dots among terms or factors, with the help of `reading/dots/`   |
| `derivatives.py`   | derivatives, once `derivative_notation.py` has found their d/dp |
| `points.py`        | values at a point: a bar, /. and subs                           |
| `conditions.py`    | comparisons, and, or, and cases                                 |
| `brackets.py`      | brackets, lists, matrices and other grids                       |

Each is a set of functions of a `Context` and a part of the parse tree. They read the parts inside through
the context, so none imports one that calls it. `dispatch.py` says which function reads which rule of the
grammar. `ambiguity.py` holds the refusals of what only looks like a product.

Where further notation goes:

- An operator that takes the rest of a product, as \sum and \lim do: a module like
  `big_operators.py`, and a branch in `products._first_operand`.
- A function with special arguments, as Sum(...) and Limit(...) have: a case in `calls.read_call`.
  One that takes only numbers needs just an entry in `notation/functions.py`.
- Another way to write the range of a sum: a case in `ranges.read_ranges`.
- Something that stands among terms or factors, as dots do: a terminal, which `tokens/lexemes.py` emits
  and `formula.lark` admits, and then `sums.read_sum` or `products.read_factors`.
"""
