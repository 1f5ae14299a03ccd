from sympy import Expr, Tuple
from sympy.logic.boolalg import Boolean

class ExprCondPair(Tuple):
    @property
    def expr(self) -> Expr: ...
    @property
    def cond(self) -> Boolean: ...
