r"""Turn a parse tree into the formula's tree. Whatever could mean two things is refused here.

| Module             | Reads                                                           |
|--------------------|-----------------------------------------------------------------|
| `names.py`         | numbers, names, constants, and labels such as p_1               |
| `scripts.py`       | what follows an operand: powers, subscripts, ! and methods      |
| `sums.py`          | terms with + and - between them                                 |
| `products.py`      | factors, and how far an operator among them reaches             |
| `calls.py`         | functions, before their argument or called by name              |
| `big_operators.py` | sums and products over a range                                  |
| `derivatives.py`   | derivatives, once `derivative_notation.py` has found their d/dp |
| `points.py`        | values at a point: a bar, /. and subs                           |
| `conditions.py`    | comparisons, and, or, and cases                                 |
| `brackets.py`      | brackets, lists, matrices and other grids                       |

Each is a set of functions of a `Context` and a part of the parse tree. They read the parts inside through
the context, so none imports one that calls it. `dispatch.py` says which function reads which rule of the
grammar. `ambiguity.py` holds the refusals of what only looks like a product.

Where further notation goes:

- An operator that takes the rest of a product, as \sum does and \lim would: a module like
  `big_operators.py`, and a branch in `products._first_operand`.
- A function with special arguments, as Sum(...) has and Limit(...) would: a case in `calls.read_call`.
  One that takes only numbers needs just an entry in `notation/functions.py`.
- Another way to write the range of a sum, such as a condition below it: `big_operators._written_range`.
- Something that stands among terms or factors, such as dots: a terminal, which `tokens/lexemes.py` emits
  and `formula.lark` admits, and then `sums.read_sum` or `products.read_factors`.
"""
