"""Places where a symbol is plainly missing, as in E(), x^{} and (n + )."""

from collections.abc import Iterator, Sequence

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.atoms import Atom, Kind, visible
from exactsub.manuscripts.formulas.statements import relation_of

_NEED_ARGUMENTS = (r"\frac", r"\dfrac", r"\tfrac", r"\nicefrac", r"\binom", r"\dbinom", r"\sqrt")
_BETWEEN_TWO = frozenset(["/", r"\cap", r"\cup", r"\choose", r"\over", r"\mid"])
_SIGNS = frozenset("+-")
_STACKED = (r"\stackrel", r"\overset", r"\underset", r"\underbrace", r"\overbrace")
_NO_SCRIPTS = frozenset(")]}=|,.;")
_WITH_RANGE = spellings.BIG_SIGNS | spellings.INTEGRALS | {r"\bigcup", r"\bigcap", "lim"}


def holes_in(atoms: Sequence[Atom], text: str) -> Iterator[Atom]:
    """The atoms that have one. Nothing is said of matrices and cases."""
    shown = [atom for atom in atoms if atom.kind not in (Kind.SPACE, Kind.GAP)]
    for before, atom, after in zip([None, *shown], shown, [*shown[1:], None]):
        if atom.kind is Kind.GRID:
            continue
        if atom.mark == "!" and len(shown) == 1:  # as in f^! and j_!
            continue
        if _lacks_a_part(atom, before, text) or _lacks_a_neighbour(atom, before, after, text):
            yield atom
        for inner in atom.lists if atom.name not in _STACKED else ():
            yield from holes_in(inner, text)


def _lacks_a_part(atom: Atom, before: Atom | None, text: str) -> bool:
    scripts = [script for script in (atom.below, atom.above) if script is not None]
    if atom.kind is Kind.COMMAND:
        return atom.name in _NEED_ARGUMENTS and any(not part or _is_open(part) for part in atom.parts)
    if atom.name in _WITH_RANGE:
        return any(relation_of(end[0]) or _is_open(end, text) for end in scripts if len(end) > 1)
    is_operand = atom.kind in (Kind.LETTER, Kind.NUMBER, Kind.BRACKET) or atom.mark == "|"
    if is_operand and scripts and (not any(scripts) or any(_is_no_script(x, text) for x in scripts if x)):
        return True
    if atom.kind is Kind.BRACKET and atom.name in ("(", "["):
        inside = visible(atom.inside)
        if before is None or before.kind not in (Kind.LETTER, Kind.WORD):
            return _is_open(inside)
        lacks_first = len(inside) > 1 and (
            bool(relation_of(inside[0])) or inside[0].mark == "," or _starts_with_bar(inside)
        )
        return not inside or lacks_first or _is_open(inside, text)
    return atom.kind is Kind.GROUP and _is_open(atom.inside, text)


def _starts_with_bar(atoms: Sequence[Atom]) -> bool:
    return atoms[0].mark == "|" and sum(atom.mark in spellings.BARS for atom in atoms) == 1


def _is_no_script(script: Sequence[Atom], text: str) -> bool:
    """TeX has taken the next symbol for it."""
    first = script[0]
    is_loose = len(script) == 1 and not text[: first.start].rstrip().endswith("{")
    is_sign = first.mark in _SIGNS and text[first.start - 1].isspace()
    return (is_loose and (is_sign or first.mark in _NO_SCRIPTS or first.kind is Kind.ROW)) or _is_open(
        script, text
    )


def _is_open(written: Sequence[Atom], text: str | None = None) -> bool:
    """Whether it starts or ends with what needs two neighbours. (G, +) and P(D | +) do not.

    With the `text`, a sign that touches what is before it is taken for the side of a limit, as in F(t-).
    """
    atoms = visible(written)
    if len(atoms) < 2 or atoms[-2].kind is Kind.MARK and atoms[-1].mark in _SIGNS:
        return False
    last = atoms[-1]
    is_limit = text is not None and last.mark in _SIGNS and not text[last.start - 1].isspace()
    is_dangling = last.mark in _SIGNS | _BETWEEN_TWO or relation_of(last) in (*spellings.COMPARISONS, "->")
    is_unstarted = atoms[0].mark in _BETWEEN_TWO - {r"\cap", r"\cup"} and not atoms[0].has_scripts
    return is_unstarted or (is_dangling and not is_limit and not last.has_scripts and atoms[-2].mark != ",")


def _lacks_a_neighbour(atom: Atom, before: Atom | None, after: Atom | None, text: str) -> bool:
    if atom.mark in _SIGNS | _BETWEEN_TWO and atom.has_scripts:  # they belonged to the next symbol
        has_operand = after is not None and after.kind is not Kind.MARK and after.start > atom.end
        is_prefix = after is not None and after.name[:1].isupper()
        return not is_prefix and not has_operand and (atom.mark in _SIGNS or text[atom.stop].isspace())
    if atom.mark in _SIGNS and after is not None and after.mark in (r"\cdot", r"\times", "/", r"\choose"):
        return not atom.has_scripts and before is not None and before.kind is not Kind.MARK
    if atom.mark == "!" and (before is None or before.kind is Kind.WORD):
        return after is None or before is not None  # !n counts derangements
    if atom.mark in _SIGNS and before is not None and after is not None and after.mark == "=":
        return text[atom.start - 1].isspace() and before.kind is not Kind.MARK
    if atom.mark not in ("_", "^") or [x.mark for x in atom.above or []] == [r"\circ"]:
        return False
    # A script with nothing to stand on may belong to the capital after it, as in ^nC_k.
    is_prefix = (after is not None and after.name[:1].isupper()) or text[: atom.start].rstrip().endswith("{}")
    return not is_prefix
