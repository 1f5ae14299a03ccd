"""Evaluate one quantity over a grid, in parallel, into a CSV file that can be resumed."""

import itertools
import json
import math
import os
import signal
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

import sympy as sp

from exactsub.catalogue.registry import ROOT_DIGITS, lookup
from exactsub.catalogue.settings import make_request
from exactsub.kernels.balls import PRECISION_LOCK
from exactsub.kernels.threads import core_count
from exactsub.models import sweep_file
from exactsub.models.model import as_model, rule_and_settings
from exactsub.models.records import as_record
from exactsub.models.sweep_file import COLUMNS, POINT, Row
from exactsub.notation.numbers import Approximation, approximate
from exactsub.notation.reading.arguments import grid, whole_number
from exactsub.notation.writing.printer import exact_string
from exactsub.rules.rule import Rule
from exactsub.support.errors import ExactsubError, InvalidInput, NotAvailable, TooLarge
from exactsub.support.limits import current_limits, limits, require_memory
from exactsub.support.progress import reporting, track

_CELL_BYTES = 2e6  # an exact value that takes more than this to compute is too long for a cell


def evaluate_point(name: str, rule: Rule, settings: dict[str, Any], allowed: tuple[float, float]) -> Row:
    """One row's results. A failure is recorded, not raised."""
    try:
        with PRECISION_LOCK, limits(*allowed), reporting(None):  # a forked worker must not draw
            cells = _cells(_value(name, rule, settings))
            remarks = [cells.get("message", ""), *lookup(name).remarks(make_request(rule, settings))]
            return cells | {"message": "; ".join(filter(None, remarks))}
    except Exception as error:  # one point must never stop the rest
        cause = str(error) if isinstance(error, ExactsubError) else f"{type(error).__name__}: {error}"
        return {"status": "failed", "message": sweep_file.as_text(" ".join(cause.split()))}


def _value(name: str, rule: Rule, settings: dict[str, Any]) -> Any:
    quantity, request = lookup(name), make_request(rule, settings)
    if request.digits is None and quantity.numeric and not request.rule.symbols and request.i.is_Integer:
        try:
            with limits(memory=min(_CELL_BYTES, current_limits()[0])):
                return quantity.evaluate(request)
        except TooLarge:
            request = make_request(rule, settings | {"digits": ROOT_DIGITS})
    return quantity.evaluate(request)


def _cells(value: Any) -> Row:
    record = as_record(value)
    cells = {
        key: entry if isinstance(entry, str) else json.dumps(entry)
        for key, entry in record.items()
        if key in ("value", "exact", "error", "certified")
    }
    if isinstance(value, Approximation):
        cells |= {"decimal": value.decimal, "message": value.note}
    elif isinstance(value, sp.Expr) and value.is_number and value.is_finite:
        with suppress(NotAvailable):
            cells["decimal"] = approximate(value, ROOT_DIGITS).decimal
    return cells | {"status": "ok"}


@contextmanager
def _own_pool(workers: int | None) -> Iterator[Executor]:
    pool = ProcessPoolExecutor(
        workers or core_count(), initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
    )
    try:
        yield pool
    except BaseException:
        # A worker inside FLINT cannot be asked to stop.
        for process in list((pool._processes or {}).values()):
            process.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _completed(executor: Executor, jobs: list[tuple[Any, ...]]) -> Iterator[tuple[int, Row]]:
    """Results as they come, with a bounded number waiting."""
    queue, running = enumerate(jobs), dict[Future[Row], int]()
    try:
        while True:
            running |= {
                executor.submit(evaluate_point, *job): n
                for n, job in itertools.islice(queue, 256 - len(running))
            }
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
    except BrokenExecutor:
        raise NotAvailable(
            "a worker died; the finished rows are kept, so run the sweep again to resume"
        ) from None
    finally:
        for future in running:
            future.cancel()


def sweep(
    quantity: str,
    out: str | os.PathLike[str] | None = None,
    *,
    k: Any = None,
    i: Any = None,
    p: Any = None,
    x: Any = None,
    m: Any = None,
    rule: Any = None,
    digits: int | None = None,
    executor: Executor | None = None,
    workers: int | None = None,
) -> list[Row]:
    """Evaluate a quantity at every combination of the given values, and return the CSV rows in that order.

    Each of k, i, p, x and m is a value, an iterable, or text such as "1..20" or "0..1:101".
    Rows already in `out` are kept, and failed ones are tried again.
    """
    name, (family, fixed) = lookup(quantity).name, rule_and_settings(as_model(rule))
    axes = {axis: _axis(values, axis) for axis, values in zip(POINT, (k, i, p, x, m)) if values is not None}
    if unused := [
        axis
        for axis in axes
        if axis not in lookup(name).takes + "".join(s.name for s in family.symbols if len(s.name) == 1)
    ]:
        raise InvalidInput(f"{name} does not depend on {unused[0]} for this rule; leave out -{unused[0]}")
    digits = None if digits is None else whole_number(digits, "digits", 1)
    workers = None if workers is None else whole_number(workers, "workers", 1)
    require_memory(3000.0 * math.prod(map(len, axes.values())), "this grid", "use fewer points")
    described = f"{family}; start {family.start}; letter {family.letter}" + "".join(
        f"; {n} = {v}" for n, v in fixed.items()
    )
    job = {
        "quantity": name,
        "rule": sweep_file.as_text(described),
        "digits": str(digits or ""),
        "format": sweep_file.FORMAT,
    }
    path = None if out is None else Path(out)
    stored = {_key(row): row for row in (sweep_file.finished_rows(path, job) if path else [])}
    points = [dict(zip(axes, values)) for values in itertools.product(*axes.values())]
    blanks = [
        dict.fromkeys(COLUMNS, "") | job | {axis: exact_string(v) for axis, v in point.items()}
        for point in points
    ]
    due = [n for n, row in enumerate(blanks) if stored.get(_key(row), {}).get("status") != "ok"]
    jobs = [(name, family, fixed | points[n] | {"digits": digits}, current_limits()) for n in due]
    if path:
        sweep_file.write_rows(path, stored.values())
    with _own_pool(workers) if executor is None else nullcontext(executor) as pool:
        for n, cells in track(_completed(pool, jobs), "sweeping", len(jobs)):
            row = stored[_key(blanks[due[n]])] = blanks[due[n]] | cells
            if path:
                sweep_file.append_row(path, row)
    rows = [stored.pop(_key(row)) for row in blanks]
    if path and path.is_file():
        sweep_file.write_rows(path, [*stored.values(), *rows])
    return rows


def _axis(values: Any, name: str) -> list[sp.Expr]:
    points = list(dict.fromkeys(grid(values, name)))
    if not points or not all(point.is_Rational or point == sp.oo for point in points):
        raise InvalidInput(f"the values of {name} must be numbers; write them like 2,3 or 1..20 or 0..1:101")
    return points


def _key(row: Row) -> tuple[str, ...]:
    return tuple(row[axis] for axis in POINT)
