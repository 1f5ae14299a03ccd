"""The macros and environments that the author has defined, and which of them can be expanded."""

import re

from exactsub.manuscripts.documents import environments, numbering
from exactsub.manuscripts.documents.expansion.macros import Macro

_COMMAND = re.compile(r"\\([A-Za-z@]+|.)")
# The reading depends on seeing these.
_NEVER_REDEFINED = frozenset(
    """chapter section subsection subsubsection input include begin end item label par tag nonumber notag
    frac""".split()
).union(numbering.COMMANDS)
# With these a macro is a program, whose result only TeX knows.
_PROGRAMMING = frozenset(
    """ifnum ifdim ifodd ifcase ifcat if loop csname expandafter futurelet catcode halign setbox mathchoice
    mathpalette ooalign whiledo numexpr the romannumeral penalty mskip DOTSB DOTSI
    mathellipsis tmspace""".split()
)
_UNDERSTOOD_INTERNALS = ("@", "@ifstar", "@ifnextchar", "@empty", "@undefined")
_BUILT_IN = environments.DISPLAYS | environments.WITHIN_MATHEMATICS | environments.PICTURES
_OPENS = re.compile(r"\\(begin|end)\s*\{([A-Za-z]+)\*?\}|\\([A-Za-z@]+|.)|\$")


class MacroTable:
    r"""The two ends of an environment are kept as the macros `begin{name}` and `end{name}`."""

    def __init__(self) -> None:
        self.prose_environments: set[str] = set()
        self._macros: dict[str, Macro] = {}
        self._groups: list[dict[str, Macro | None]] = []  # what each one's definitions replaced

    def get(self, name: str) -> Macro | None:
        return self._macros.get(name)

    def define(self, name: str, macro: Macro | None, is_global: bool = False) -> None:
        """None forgets it."""
        if name in _NEVER_REDEFINED:
            return
        if is_global:
            for group in self._groups:
                group.pop(name, None)
        elif self._groups:
            self._groups[-1].setdefault(name, self.get(name))
        self._store(name, macro)

    def _store(self, name: str, macro: Macro | None) -> None:
        if macro:
            self._macros[name] = macro
        else:
            self._macros.pop(name, None)

    def begin_group(self) -> None:
        self._groups.append({})

    def end_group(self) -> None:
        for name, macro in (self._groups.pop() if self._groups else {}).items():
            self._store(name, macro)

    def define_environment(self, name: str, opening: Macro, closing: Macro) -> None:
        """It is expanded only if it wraps mathematics or a picture. Any other holds prose."""
        if name.rstrip("*") in _BUILT_IN or name in environments.SUBEQUATIONS:
            return
        if self._leaves_open(opening.body):
            self.define(f"begin{{{name}}}", opening)
            self.define(f"end{{{name}}}", closing)
        elif not re.search(r"\\(?:[hi]align|displaystyle|@eqnnum)", opening.body + closing.body):
            self.prose_environments.add(name)

    def _leaves_open(self, code: str) -> bool:
        code = _COMMAND.sub(lambda use: macro.body if (macro := self.get(use[1])) else use[0], code)
        depth = 0
        for mark in _OPENS.finditer(code):
            if mark[2] in _BUILT_IN | {"math", "subequations"} or self.get(f"begin{{{mark[2]}}}"):
                depth += 1 if mark[1] == "begin" else -1
            depth += {"[": 1, "(": 1, "]": -1, ")": -1}.get(mark[3], 0)
        dollars = re.findall(r"(?<!\\)\$\$?", code)
        return depth > 0 or len(dollars) % 2 == 1

    def is_expandable(self, name: str, callers: tuple[str, ...] = ()) -> bool:
        """One that is not stays in the text, as a term that is not understood."""
        macro = self.get(name)
        if macro is None or name in callers:
            return False
        if macro.is_alias or name.endswith("}"):
            return True
        used = set(_COMMAND.findall(macro.body))
        if name in used or used & _PROGRAMMING:
            return False
        internals = [other for other in used if "@" in other and other not in _UNDERSTOOD_INTERNALS]
        return all(
            other.startswith("if") or (len(callers) < 4 and self.is_expandable(other, (*callers, name)))
            for other in internals
        )
