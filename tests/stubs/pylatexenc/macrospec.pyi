from pylatexenc.latexwalker import LatexNode

class ParsedMacroArgs:
    argnlist: list[LatexNode | None]
