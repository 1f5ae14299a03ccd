"""Signs that the symbols of a section are not real numbers, whose arithmetic is all that the prover knows."""

import re
from enum import Enum, auto

from exactsub.manuscripts.formulas import spellings
from exactsub.manuscripts.formulas.terms import DOTTED_LIST, Role, Term
from exactsub.notation import tree
from exactsub.notation.tree import Node


class Topic(Enum):
    OTHER_ARITHMETIC = auto()  # whole numbers may be residues, or be written in another base
    MATRICES = auto()  # capitals may not commute
    GROUPS = auto()  # no letters may
    COMPLEX_NUMBERS = auto()


_IN_WORDS = {
    Topic.OTHER_ARITHMETIC: (
        "mod|modulo|congruen[a-z]*|characteristic(?! (?:function|equation|polynomial))|finite fields?|rings?"
        "|in binary|binary (?:number|expansion|representation|notation|arithmetic|operation)s?|hexadecimal"
        "|octal|base (?:two|three|[0-9]+)|boolean|tropical|ordinals?|cardinals|p-adic|legendre|jacobi symbol"
        "|residue class(?:es)?|ideals|cycle notation|transpositions?|xor|nim"
    ),
    Topic.MATRICES: "matri(?:x|ces)|operators?|linear maps?|tensors?|endomorphisms?",
    Topic.GROUPS: (
        "non-?commut[a-z]*|(?:anti)?commut(?:e|es|ator|ators|ation)|subgroups?|(?:non-?)?abelian|monoids?"
        "|homomorphisms?|quaternions?|pauli"
        "|(?:any|be a|is a|in a|elements? of a|symmetric|free|finite) group(?! of)"
    ),
    Topic.COMPLEX_NUMBERS: r"complex(?= numbers?| plane| variable| conjugate|\s*(?:\$|$))|imaginary",
}
_IN_FORMULAS = {
    Topic.OTHER_ARITHMETIC: (
        r"\\mathbb\s*\{?\s*[FZ]\s*\}?\s*(?:/|_(?!\s*\{?\s*(?:[+>]|\\ge)))|\bGF\b|mod(?![a-z])"
    ),
    Topic.MATRICES: r"\\in\s*(?:\\\w+\s*\{?\s*)?(?:M|Mat|GL)\s*\}?\s*_|\^\s*\{\s*\w\s*\\times\s*\w\s*\}",
    Topic.GROUPS: r"\\dagger|\\in\s*G(?![A-Za-z])",
    Topic.COMPLEX_NUMBERS: r"\\mathbb\s*\{?\s*C\b",
}


def topics_in_words(words: str) -> set[Topic]:
    return {topic for topic, pattern in _IN_WORDS.items() if re.search(rf"\b(?:{pattern})\b", words.lower())}


def topics_in_formula(latex: str) -> set[Topic]:
    return {topic for topic, pattern in _IN_FORMULAS.items() if re.search(pattern, latex)}


def is_beyond_the_reals(node: Node, topics: set[Topic]) -> bool:
    """Whether its value could depend on its letters being no real numbers; or it holds a list with dots."""
    if isinstance(node, Term):
        return node.head == DOTTED_LIST
    if sum(_may_not_commute(factor, topics) for factor in _multiplied(node)) > 1:
        return True
    if Topic.COMPLEX_NUMBERS in topics and node.free_names and _has_branches(node):
        return True
    return any(is_beyond_the_reals(child, topics) for child in node.children)


def _multiplied(node: Node) -> tuple[Node, ...]:
    match node:
        case tree.Multiply(factors) | tree.Power(tree.Add(factors) | tree.Multiply(factors), _):
            return factors
        case tree.Power(tree.E, tree.Add(terms)):
            return terms
    return ()


def _has_branches(node: Node) -> bool:
    if isinstance(node, tree.Power):
        is_fraction = isinstance(node.exponent, tree.Number) and node.exponent.value.q != 1
        return is_fraction or isinstance(node.exponent, tree.Divide) and node.base != tree.E
    return isinstance(node, tree.Call) and node.function in (tree.Function.ABS, tree.Function.LOG)


def _may_not_commute(node: Node, topics: set[Topic]) -> bool:
    if isinstance(node, tree.Name):
        return Topic.GROUPS in topics or (Topic.MATRICES in topics and node.name[0].isupper())
    if isinstance(node, Term):
        head = node.head
        is_entry = head.indices > 1 + bool(head.label)
        is_letter = head.role is Role.NAME and not node.inputs and not is_entry
        is_bold = spellings.BOLD in head.font and not node.is_operator()
        return is_bold or (is_letter and _may_not_commute(tree.Name(head.letter), topics))
    is_only_first = isinstance(node, tree.OverRange) or (isinstance(node, tree.Power) and node.base != tree.E)
    return any(_may_not_commute(part, topics) for part in node.children[: 1 if is_only_first else None])


def swaps_factors(left: Node, right: Node) -> bool:
    """As ab = ba and xy - yx = 0 do. Of numbers, nobody says that."""
    parts = (part for side in (left, right) for part in tree.walk(side))
    pairs = {part.factors for part in parts if isinstance(part, tree.Multiply) and len(part.factors) == 2}
    has_no_numbers = all(
        x == tree.ZERO or not any(isinstance(y, tree.Number) for y in tree.walk(x)) for x in (left, right)
    )
    return has_no_numbers and any(a != b and (b, a) in pairs and _are_symbols(a, b) for a, b in pairs)


def _are_symbols(*nodes: Node) -> bool:
    return all(isinstance(x, tree.Name) or (isinstance(x, Term) and not x.inputs) for x in nodes)
