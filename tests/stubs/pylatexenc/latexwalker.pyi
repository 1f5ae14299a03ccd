# The part of pylatexenc that exactsub uses. It ships no types of its own.

from pylatexenc.macrospec import ParsedMacroArgs

class LatexWalkerError(Exception): ...

class LatexNode:
    pos: int
    len: int

class LatexCommentNode(LatexNode): ...

class LatexGroupNode(LatexNode):
    nodelist: list[LatexNode] | None

class LatexEnvironmentNode(LatexNode):
    environmentname: str
    nodelist: list[LatexNode] | None

class LatexMacroNode(LatexNode):
    macroname: str
    nodeargd: ParsedMacroArgs | None

class LatexMathNode(LatexNode):
    displaytype: str

class LatexWalker:
    def __init__(self, s: str, *, tolerant_parsing: bool = ...) -> None: ...
    def get_latex_nodes(self) -> tuple[list[LatexNode], int, int]: ...
