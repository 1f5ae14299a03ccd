"""What each of LaTeX's environments is for. Names are without their star."""

ONE_NUMBER = frozenset(("equation", "multline", "dmath", "dseries"))
NUMBER_PER_ROW = frozenset(
    "align eqnarray gather flalign alignat xalignat IEEEeqnarray numcases subnumcases subeqnarray".split()
)
DISPLAYS = ONE_NUMBER | NUMBER_PER_ROW | {"displaymath", "xxalignat", "empheq"}
WITH_COLUMNS = frozenset(("alignat", "xalignat", "xxalignat", "IEEEeqnarray"))
WITH_OPTIONS = frozenset(("dmath", "dseries", "IEEEeqnarray", "empheq"))
SUBEQUATIONS = ("subequations", "dgroup")
WITHIN_MATHEMATICS = frozenset(
    """split aligned alignedat gathered multlined array subarray cases dcases rcases IEEEeqnarraybox
    matrix pmatrix bmatrix Bmatrix vmatrix Vmatrix smallmatrix psmallmatrix bsmallmatrix""".split()
)
PICTURES = frozenset(
    "tikzpicture tikzcd picture pspicture pgfpicture circuitikz xy CD asy forest overpic quantikz".split()
)
VERBATIM = frozenset(
    "verbatim Verbatim BVerbatim comment lstlisting minted filecontents pycode sagesilent luacode".split()
)
# How many arguments in braces follow \begin{...} and are not prose.
TABLES = {"tabular": 1, "longtable": 1, "tblr": 1, "tabu": 1, "tabularx": 2, "tabulary": 2, "tabular*": 2}
BOXES = {"minipage": 1, "multicols": 1, "column": 1, "subfigure": 1, "thebibliography": 1, "wrapfigure": 2}
PROSE = frozenset(
    """document abstract itemize enumerate description list trivlist center flushleft flushright quote
    quotation verse figure table frame block alertblock exampleblock columns titlepage proof theorem lemma
    corollary proposition definition example remark exercise solution problem algorithm algorithmic alltt
    tabbing""".split()
).union(TABLES, BOXES, SUBEQUATIONS)
