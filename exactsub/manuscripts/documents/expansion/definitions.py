"""Read the commands that define macros and environments."""

import re
from dataclasses import replace

from exactsub.manuscripts.documents import environments
from exactsub.manuscripts.documents.expansion.macro_table import MacroTable
from exactsub.manuscripts.documents.expansion.macros import (
    Form,
    Macro,
    Parameter,
    latex_parameters,
    tex_parameters,
    xparse_parameters,
)
from exactsub.manuscripts.documents.expansion.stream import Stream

_VERBS = ("New", "Renew", "Provide", "Declare")
_LATEX_COMMANDS = ("newcommand", "renewcommand", "providecommand", "DeclareRobustCommand", "newrobustcmd")
_XPARSE_COMMANDS = tuple(f"{verb}{kind}DocumentCommand" for verb in _VERBS for kind in ("", "Expandable"))
_TEX_COMMANDS = ("def", "gdef", "edef", "xdef")
_DELIMITERS = ("DeclarePairedDelimiter", "DeclarePairedDelimiterX")
_COPIES = ("let", "LetLtxMacro", "NewCommandCopy", "RenewCommandCopy", "DeclareCommandCopy")
_COMPUTED = ("pgfmathsetmacro", "pgfmathtruncatemacro", "mathchardef", "chardef", "DeclareMathSymbol")
_ENVIRONMENTS = ("newenvironment", "renewenvironment", "NewEnviron", "RenewEnviron")
_XPARSE_ENVIRONMENTS = tuple(f"{verb}DocumentEnvironment" for verb in _VERBS)
_THEOREMS = (
    *("newtheorem", "declaretheorem", "spnewtheorem", "newmdtheoremenv", "newmdenv"),
    *("newtcbtheorem", "newtcolorbox", "newlist"),
)
DEFINING = frozenset(
    (*_LATEX_COMMANDS, *_XPARSE_COMMANDS, *_TEX_COMMANDS, *_DELIMITERS, *_COPIES, *_COMPUTED)
).union(_ENVIRONMENTS, _XPARSE_ENVIRONMENTS, _THEOREMS, ["DeclareMathOperator"])
_BEFORE_THE_BODY = re.compile(r"[^{}]{0,200}(?=\{)")
_SIZES = (Parameter(Form.FLAG, "*"), Parameter(Form.BRACKETED, "[]"))
_BARE_DISPLAY = re.compile(
    rf"\\(end)?({'|'.join(sorted(environments.DISPLAYS))})(?![A-Za-z@])"
    rf"|\\csname\s*(end)?((?:{'|'.join(sorted(environments.DISPLAYS))})\*?)\s*\\endcsname"
)


def read_definition(
    command: str, stream: Stream, table: MacroTable, in_package: bool, is_global: bool
) -> str:
    """Enter it in the table, and return the name that it defines."""
    stream.take("*")
    stream.bracketed()
    name = _name(stream)
    if command in _THEOREMS:
        table.prose_environments.add(name)
        _skip_the_rest(stream)
    elif command in _ENVIRONMENTS + _XPARSE_ENVIRONMENTS:
        _read_environment(command, name, stream, table)
    else:
        macro = _copy(stream, table) if command in _COPIES else _macro(command, stream)
        if macro and command in ("edef", "xdef") and "\\" in macro.body:
            macro = None  # its value is that of other macros at this moment
        if not (command.lower().startswith("provide") and table.get(name)):
            is_global = is_global or command in ("gdef", "xdef")
            table.define(name, macro and replace(macro, from_package=in_package), is_global)
    return name


def _name(stream: Stream) -> str:
    name = stream.word()
    if name == r"\csname" and (spelled := stream.until(r"\endcsname")):
        return spelled.text.strip()
    return name.removeprefix("\\")


def _body(stream: Stream) -> str:
    """On one line, except that a comment of ours keeps its end."""
    body = stream.argument()
    return re.sub(r"(\\.|%[^\n]*\n)|\n", lambda mark: mark[1] or " ", body.text) if body else ""


def _skip_the_rest(stream: Stream) -> None:
    while stream.bracketed() or stream.bracketed("{", "}"):
        pass


def _macro(command: str, stream: Stream) -> Macro | None:
    if command in _TEX_COMMANDS:
        given = stream.match(_BEFORE_THE_BODY)
        if not given:
            return None
        prefix, delimited = tex_parameters(given[0])
        return Macro(_body(stream), delimited, prefix)
    if command in _XPARSE_COMMANDS:
        signature, body = xparse_parameters(stream.word()), _body(stream)
        return None if signature is None else Macro(body, signature)
    if command in _COMPUTED:
        return None
    parameters = latex_parameters(stream)
    if command in _DELIMITERS:
        left, right = stream.word(), stream.word()
        inside = _body(stream) if command.endswith("X") else "#1"
        inside = re.sub(r"#([1-7])", lambda use: f"#{int(use[1]) + len(_SIZES)}", inside)
        inside = inside.replace(r"\delimsize", "")
        return Macro(rf"\left{left} {inside} \right{right}", (*_SIZES, *(parameters or [Parameter()])))
    if command == "DeclareMathOperator":
        return Macro(rf"\operatorname{{{_body(stream)}}}")
    return Macro(_body(stream), parameters)


def _copy(stream: Stream, table: MacroTable) -> Macro | None:
    stream.take("=")
    token = stream.token() if stream.peek() != "{" else stream.argument()
    original = token.text.strip() if token else r"\relax"
    if original == r"\csname":
        stream.until(r"\endcsname")
        return None
    if original in (r"\relax", r"\undefined", r"\@undefined"):
        return None
    if not original.startswith("\\"):
        return Macro(original)
    if _BARE_DISPLAY.fullmatch(original):
        return Macro(_with_begin_and_end(original))
    return table.get(original[1:]) or Macro(original, is_alias=True)


def _read_environment(command: str, name: str, stream: Stream, table: MacroTable) -> None:
    parameters = xparse_parameters(stream.word()) if "Document" in command else latex_parameters(stream)
    if command.endswith("Environ"):
        opening, _, closing = _body(stream).partition(r"\BODY")
        stream.bracketed()
    else:
        opening, closing = _body(stream), _body(stream)
    if parameters is not None:
        opening, closing = _with_begin_and_end(opening), _with_begin_and_end(closing)
        table.define_environment(name, Macro(opening, parameters), Macro(closing))


def _with_begin_and_end(code: str) -> str:
    r"""For \equation and \endequation, as definitions often have them."""
    return _BARE_DISPLAY.sub(lambda use: rf"\{use[1] or use[3] or 'begin'}{{{use[2] or use[4]}}}", code)
