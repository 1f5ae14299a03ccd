from collections.abc import Callable, Iterable, Sequence

from mpmath import _Context, mpf

def Pegasus(
    context: _Context, f: Callable[[mpf], mpf], ends: Sequence[mpf], *, tol: mpf | int, verbose: bool
) -> Iterable[tuple[mpf, mpf]]: ...
