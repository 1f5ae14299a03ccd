"""Answer a misspelt name with the one that was probably meant."""

import difflib
import functools
import inspect
from collections.abc import Callable, Iterable
from typing import ParamSpec, TypeVar

from exactsub.support.errors import UnknownKeyword, quoted

Parameters = ParamSpec("Parameters")
Returned = TypeVar("Returned")
Class = TypeVar("Class", bound=type)


def closest(name: str, known: Iterable[str]) -> str | None:
    matches = difflib.get_close_matches(name.lower(), list(known), n=1)
    return matches[0] if matches else None


def checks_keywords(function: Callable[Parameters, Returned]) -> Callable[Parameters, Returned]:
    """Make a function raise `UnknownKeyword` for a keyword that it does not have."""
    parameters = inspect.signature(function).parameters.values()
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        return function
    known = [parameter.name for parameter in parameters if parameter.name not in ("self", "cls")]
    shown_name = function.__qualname__.removesuffix(".__init__").removesuffix(".__new__").rpartition(".")[2]

    @functools.wraps(function)
    def checked(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Returned:
        for keyword in keywords:
            if keyword not in known:
                raise UnknownKeyword(
                    f"{shown_name} has no keyword {quoted(keyword)}; {_advice(keyword, known)}"
                )
        return function(*arguments, **keywords)

    return checked


def methods_check_keywords(cls: Class) -> Class:
    """`checks_keywords`, for the constructor and each public method that a class defines."""
    for name, member in list(vars(cls).items()):
        if inspect.isfunction(member) and (name == "__init__" or not name.startswith("_")):
            setattr(cls, name, checks_keywords(member))
    return cls


def _advice(keyword: str, known: list[str]) -> str:
    if meant := closest(keyword, known):
        return f"did you mean {meant}?"
    return f"it takes {', '.join(known)}" if known else "it takes none"
