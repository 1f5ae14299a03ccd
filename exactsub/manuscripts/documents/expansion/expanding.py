"""Expand the macros of one file, and hand each command that brings in another to the caller."""

import re
from collections.abc import Callable

from exactsub.manuscripts.documents import environments, numbering
from exactsub.manuscripts.documents.expansion.conditionals import Conditionals, chosen, is_a_choice
from exactsub.manuscripts.documents.expansion.definitions import DEFINING, read_definition
from exactsub.manuscripts.documents.expansion.inputs import INPUTS, PACKAGES
from exactsub.manuscripts.documents.expansion.macro_table import MacroTable
from exactsub.manuscripts.documents.expansion.macros import Macro
from exactsub.manuscripts.documents.expansion.options import OPTION_COMMANDS, Options
from exactsub.manuscripts.documents.expansion.stream import Frame, Stream
from exactsub.manuscripts.documents.parts import Origin
from exactsub.manuscripts.documents.source import Source
from exactsub.manuscripts.documents.traced_text import TracedText, joined, placed
from exactsub.support.errors import InvalidInput

Follow = Callable[[str, Stream, Origin], None]

_MAX_LENGTH = 5_000_000
_MAX_EXPANSIONS = 500_000
_MAX_DEPTH = 60
# The mathematics of a define or an assume comment may use the author's macros.
_MARK = re.compile(
    r"\\((?:begin|end)\s*\{[^{}\\]*\}|[A-Za-z@]+|.)|[{}]"
    r"|%+[ \t]*exactsub[ \t]*:[ \t]*(?:define|assume)\b|%[^\n]*",
    re.DOTALL,
)
_WITHOUT_MEANING = ("relax", "protect", "xspace", "makeatletter", "makeatother", "ignorespaces", "long")
_TAKE_ARGUMENTS = {
    **dict.fromkeys("frac dfrac tfrac cfrac nicefrac sfrac binom dbinom tbinom overset underset".split(), 2),
    **dict.fromkeys(
        """hat bar tilde vec dot ddot overline underline widehat widetilde mathbb mathbf mathrm mathcal
        boldsymbol text operatorname boxed pmod ensuremath""".split(),
        1,
    ),
}
_OBEYED = DEFINING.union(
    INPUTS,
    PACKAGES,
    OPTION_COMMANDS,
    _WITHOUT_MEANING,
    _TAKE_ARGUMENTS,
    numbering.COMMANDS,
    "endinput global newif else fi begingroup endgroup bgroup egroup @addtoreset".split(),
)
_DISPLAY = rf"\\begin\s*\{{(?:{'|'.join(sorted(environments.DISPLAYS))})\*?\}}|(?<!\\)\\\[|\$\$"
_WORTH_READING = re.compile(rf"{_DISPLAY}|\\(?:{'|'.join(INPUTS)})(?![A-Za-z])")
_UNDECIDED_BRANCH = re.compile(rf"(?:(?!\\fi\b).){{0,2000}}?(?:{_DISPLAY})", re.DOTALL)


class Expander:
    def __init__(self, follow: Follow, has_groups: bool = True) -> None:
        """Without `has_groups` every definition lasts, as in MathJax."""
        self.table = MacroTable()
        self.in_package = False  # then only what bears on the numbers is written
        self.in_preamble = False
        self.options = Options()  # of the package that is being read
        self._follow = follow
        self._has_groups = has_groups
        self._conditionals = Conditionals(self.table)
        self._warnings: dict[str, str] = {}
        self._pieces: list[TracedText] = []
        self._length = self._expansions = 0

    def source(self, start: Origin) -> Source:
        return Source(joined(self._pieces, start), self.table.prose_environments, [*self._warnings.values()])

    def warn(self, origin: Origin, message: str) -> None:
        """Once for each message."""
        self._warnings.setdefault(message, f"{origin}: {message}")

    def expand(self, file: TracedText) -> None:
        stream = Stream(file)
        while stream.frames:
            frame = stream.frames[-1]
            start = frame.position
            mark = self._next_of_interest(frame)
            self.write(frame.traced.cut(start, mark.start() if mark else None))
            if mark is None:
                stream.frames.pop()
            elif mark[1] == "endinput":
                return
            else:
                self._obey(self._name(mark), stream, frame.traced.origin(mark.start()), frame.depth)

    def write(self, piece: TracedText, always: bool = False) -> None:
        self._length += len(piece.text)
        if self._length > _MAX_LENGTH:
            file = piece.origin(0).file
            raise InvalidInput(f"{file} expands to over {_MAX_LENGTH:,} characters; check it in parts")
        if not piece.text or (self.in_package and not always):
            return
        if piece.text[0].isdigit() and self._pieces and self._pieces[-1].text.rstrip().endswith(("^", "_")):
            # Of a macro that stands for 12, only the 1 is raised.
            self._pieces.append(placed(f"{{{piece.text[0]}}}", piece.origin(0)))
            piece = piece.cut(1)
        self._pieces.append(piece)

    def _name(self, mark: re.Match[str]) -> str:
        r"""An @ is a letter only in a name that has a meaning, and so not in \x@{...}."""
        name = "".join(mark[1].split()) or mark[1]
        if "@" in name[1:] and not self.table.get(name) and self.table.get(name.partition("@")[0]):
            return name if self.in_package or self.in_preamble else name.partition("@")[0]
        return name

    def _next_of_interest(self, frame: Frame) -> re.Match[str] | None:
        """Groups are followed on the way. The frame goes on after the name."""
        for mark in _MARK.finditer(frame.traced.text, frame.position):
            if mark[1] is None:
                self._group(mark[0])
                continue
            name = self._name(mark)
            if self.table.get(name) or _is_obeyed(name):
                frame.position = mark.end() if "{" in name else mark.start() + 1 + len(name)
                return mark
        return None

    def _group(self, token: str) -> None:
        r"""Braces in a preamble are mostly those of arguments, as of \AtBeginDocument."""
        if self._has_groups and not (self.in_preamble or self.in_package):
            if token in ("{", "begingroup", "bgroup") or token.startswith("begin{"):
                self.table.begin_group()
            elif token in ("}", "endgroup", "egroup") or token.startswith("end{"):
                self.table.end_group()

    def _obey(self, name: str, stream: Stream, origin: Origin, depth: int) -> None:
        macro = self.table.get(name)
        if macro and macro.is_alias:
            name = macro.body[1:]
        elif macro and self._expand_macro(name, macro, stream, origin, depth):
            return
        is_global = name == "global" and stream.peek()[1:] in DEFINING
        if is_global:
            name = stream.word()[1:]
        if name in DEFINING:
            if read_definition(name, stream, self.table, self.in_package, is_global) == "theequation":
                self.warn(origin, "\\theequation is redefined, so printed numbers may differ from these")
        elif name in INPUTS or name in PACKAGES:
            self._follow(name, stream, origin)
        elif name in OPTION_COMMANDS:
            self.options.obey(name, stream, depth)
        elif is_a_choice(name):
            if branch := chosen(name, stream, self.table):
                stream.frames.append(Frame(branch, depth + 1))
        elif name not in _WITHOUT_MEANING and not self._conditionals.obey(name, stream):
            self._keep(name, stream, origin, depth)

    def _keep(self, name: str, stream: Stream, origin: Origin, depth: int) -> None:
        """A command that stays in the text."""
        if name == "begin{document}":
            self.in_preamble = False
        self._group(name)
        if name == "@addtoreset" or (self.in_package and name in numbering.COMMANDS):
            arguments = "".join(f"{{{stream.word()}}}" for _ in range(numbering.COMMANDS.get(name, 2)))
            name = "counterwithin*" if name == "@addtoreset" else name
            self.write(placed(f"\\{name}{arguments}", origin), always=True)
            return
        self.write(placed(f"\\{name}", origin))
        if name in _TAKE_ARGUMENTS:
            self._brace_arguments(_TAKE_ARGUMENTS[name], stream, origin, depth)
        elif self._hides_a_choice(name, stream):
            self.warn(origin, f"\\{name} cannot be decided, so both branches were read and numbered")

    def _hides_a_choice(self, name: str, stream: Stream) -> bool:
        """Whether it is a conditional in the body, with a display in a branch."""
        if self.in_preamble or self.in_package or not self._conditionals.opens(name, stream.peek()):
            return False
        frame = stream.frames[-1]
        return _UNDECIDED_BRANCH.match(frame.traced.text, frame.position) is not None

    def _brace_arguments(self, count: int, stream: Stream, origin: Origin, depth: int) -> None:
        r"""In \frac\a\b each macro is one argument, however many tokens it stands for."""
        before = stream.saved()
        pieces = []
        needs_braces = False
        for _ in range(count):
            macro = self.table.get(stream.peek()[1:]) if stream.peek().startswith("\\") else None
            needs_braces |= macro is not None and not macro.parameters
            if given := stream.argument():
                pieces += [placed("{", given.origin(0)), given, placed("}", given.origin(len(given.text)))]
        if needs_braces:
            stream.frames.append(Frame(joined(pieces, origin), depth))
        else:
            stream.frames = before

    def _expand_macro(self, name: str, macro: Macro, stream: Stream, origin: Origin, depth: int) -> bool:
        filled = macro.filled(stream, origin) if self.table.is_expandable(name) else None
        if filled is None:
            if not (self.in_preamble or self.in_package) and _WORTH_READING.search(macro.body):
                self.warn(origin, f"the macro \\{name} cannot be expanded, so what it holds was not read")
            return False
        self._expansions += 1
        if depth > _MAX_DEPTH or self._expansions > _MAX_EXPANSIONS or len(filled.text) > _MAX_LENGTH:
            if not (macro.from_package or self.in_package):
                raise InvalidInput(f"{origin}: the macro \\{name} expands without end; simplify it")
            self.warn(origin, f"the macro \\{name} expands without end, so it was left as it stands")
            self.table.define(name, None, is_global=True)
            return False
        # A space keeps the dollars around an empty macro apart.
        stream.frames.append(Frame(filled if filled.text else placed(" ", origin), depth + 1))
        return True


def _is_obeyed(name: str) -> bool:
    is_a_test = name.startswith(("if", "If", "@if")) or name.endswith(("true", "false"))
    return name in _OBEYED or is_a_test or name.startswith(("begin{", "end{"))
