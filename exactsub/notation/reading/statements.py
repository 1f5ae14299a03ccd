"""Read a whole statement: formulas with =, <, <=, >, >= or != between them."""

from collections.abc import Collection
from dataclasses import dataclass

from lark import Token

from exactsub.notation import tree
from exactsub.notation.functions import COMPARISONS
from exactsub.notation.reading import reader
from exactsub.notation.reading.meaning.parse_nodes import Parsed, entries, inside, is_branch, refuse
from exactsub.notation.reading.reader import Reading
from exactsub.notation.reading.tokens.lexemes import scan
from exactsub.notation.reading.tokens.scanner import Scanner
from exactsub.support.errors import FormulaError

_ONE_CHAIN = "give one chain, and its conditions as assumptions"


@dataclass(frozen=True)
class Statement:
    """`relations[n]` stands between `sides[n]` and `sides[n + 1]`."""

    sides: tuple[Reading, ...]
    relations: tuple[str, ...]  # ==, !=, <, <=, > or >=


def read_statement(
    text: str, syntax: str | None = None, variables: Collection[str] = (), log_base: int | None = None
) -> Statement:
    """Every side is a formula, even a lone letter. A q is the same thing on all of them."""
    source = reader.source_of(text, syntax, variables)
    scanned = scan(source)
    parsed_sides, relations = _chain(reader.parse(scanned.tokens, source.text))
    _check_is_one_chain(scanned)
    _check_factorial_before_equals(scanned)
    written = [reader.meaning_of(side, scanned, log_base) for side in parsed_sides]
    for side in written:
        if isinstance(side.tree, tree.Condition):
            raise FormulaError(
                f"a condition stands where a formula is needed; {_ONE_CHAIN}", side.tree.position
            )
    q_is_shorthand = reader.uses_shorthand(tree.Add(tuple(side.tree for side in written)))
    sides = (
        reader.checked(side, source, with_shorthand=q_is_shorthand and reader.uses_shorthand(side.tree))
        for side in written
    )
    return Statement(tuple(sides), tuple(relations))


def _chain(parsed: Parsed) -> tuple[list[Parsed], list[str]]:
    """The sides, and the relations between them."""
    node = inside(parsed)
    if is_branch(node, "relation"):
        relations = node.children[1::2]
        for relation in relations:
            if relation not in tree.SIGNS_ALLOWED:
                refuse(relation, r"only =, <, <=, >, >= and != join the sides; write a limit with \lim")
        return node.children[::2], list(map(str, relations))
    if is_branch(node, "call") and node.children[0] in COMPARISONS:
        name, bracket = node.children
        if len(entries(bracket)) != 2:
            refuse(node, f"{name} takes two sides")
        return entries(bracket), [COMPARISONS[str(name)]]
    if is_branch(node, "logic") or is_branch(node, "conditional"):
        refuse(node, f"this is more than a chain of formulas; {_ONE_CHAIN}")
    raise FormulaError("this states nothing: it needs =, <, <=, > or >= between two formulas")


def _check_is_one_chain(scanned: Scanner) -> None:
    r"""In a = b \\ c = d, or in a = b \quad n > 1, what follows the gap is no factor of b."""
    relation_seen = False
    gap: Token | None = None
    for previous, token in zip(scanned.tokens, scanned.tokens[1:]):
        position = token.start_pos
        if position in scanned.line_starts:
            gap = None
        if position in scanned.set_apart and relation_seen and not _joins(previous, token):
            gap = token
        if token.type == "RELATION" and position in scanned.outermost:
            if gap:
                refuse(gap, f"does another statement or a condition begin here? Then {_ONE_CHAIN}")
            relation_seen = True


def _joins(before: Token, after: Token) -> bool:
    """A minus sign after a gap may also begin a formula."""
    return before.type in ("RELATION", "SIGN", "TIMES") or after.type in ("RELATION", "TIMES") or after == "+"


def _check_factorial_before_equals(scanned: Scanner) -> None:
    """The scanner takes != for a factorial and = in LaTeX only. The space before it may say otherwise."""
    for token in scanned.tokens:
        start = (token.start_pos or 1) - 1
        if token.start_pos in scanned.outermost and scanned.text.startswith("!=", start):
            follows_space = scanned.text[:start][-1:].isspace()
            if follows_space != (token.type == "RELATION"):
                refuse(token, r"a factorial, or 'differs from'? Write n! = ..., or ≠, or \ne")
