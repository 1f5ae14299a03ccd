"""What the words around a formula say of it. They are English; in other languages there are no cues."""

import re
from dataclasses import dataclass

_SENTENCE_END = re.compile(r"(?<!i\.e)(?<!e\.g)(?<!\beq)(?<!\bcf)[.!?](?:\s|$)")
FORMULA = "$"  # it stands among the words for an inline formula


def _words(*patterns: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(patterns)})(?![a-z])")


_DEFINING = _words(
    "let(?! us|'s)|defin(?:e|es|ed|ing)|denot[a-z]*|introduce|consider the (?:function|sequence)"
)
_DEFINING_JUST_BEFORE = ("where", "put", "set", "write", "take", "writing", "putting", "consider")
_SUPPOSING_JUST_BEFORE = ("if", "when", "whenever", "for", "at", "unless")
_SUPPOSING = _words(
    *_SUPPOSING_JUST_BEFORE,
    "suppos[a-z]*|assum[a-z]*|provided|given|case|since|because|where|with|as",
    "setting|taking|choose|choosing|pick|let|such that",
)
_NARROWING = _words("if|when|whenever|suppos[a-z]*|assum[a-z]*|provided|case|at the|unless|approximate[a-z]*")
_CONCLUDING = _words(
    r"so|hence|thus|therefore|that is|i\.e|gives?|giving|yields?|yielding|impl(?:y|ies)|follows|get|obtain",
    "written|rewrit[a-z]*|becomes|reduces|simplif[a-z]*|equivalent[a-z]*|rearrang[a-z]*|whence|leads",
    "solving|means|find|then|or",
)
_SOLVING = _words(
    "solv[a-z]*|solutions?|roots?|fixed points?|satisf[a-z]*|requires?|need|want|must|iff|only if",
    "conditions?|such that|equat(?:e|ing)|impos[a-z]*|critical|normali[sz][a-z]*",
)
_DOUBTING = _words(
    "contradict[a-z]*|absurd|false[a-z]*|wrong[a-z]*|incorrect[a-z]*|mistake[a-z]*|fallac[a-z]*",
    "naive[a-z]*|tempt[a-z]*|impossible|whether|erroneous[a-z]*|paradox|nonsense",
    "would (?:give|mean|imply|have|get|be)",
    "(?:not|never|cannot) (?:true|the case|hold|have|equal|correct|write|say|conclude|follow|valid)",
)
_COMBINING = _words(
    "ref|(?:substitut|differentiat|integrat|combin|plug|insert|subtract|replac)[a-z]*|similarly|also",
    "likewise|using|together|summing|adding|other|second|while|whereas|(?:and|but)$|derivative|limit",
    "letting|setting|taking",
)
_OTHER_ARITHMETIC = _words(
    "mod|modulo|congruen[a-z]*|characteristic(?! (?:function|equation|polynomial))|finite fields?|rings?",
    "in binary|binary (?:number|expansion|representation|notation|arithmetic)s?|hexadecimal|octal",
    "base (?:two|three|[0-9]+)|boolean|tropical|ordinals?|cardinals|quaternions?|p-adic",
)
_NO_NUMBERS = _words(
    "matri(?:x|ces)|operators?|commut[a-z]*|subgroups?|abelian|homomorphisms?|linear maps?|tensors?"
)


@dataclass(frozen=True)
class Cues:
    """`before` and `after` are the rest of the formula's sentence, in small letters."""

    before: str = ""
    after: str = ""

    @classmethod
    def of(cls, earlier_words: str, later_words: str) -> "Cues":
        before = _SENTENCE_END.split(earlier_words.lower())[-1]
        return cls(before.strip(), _SENTENCE_END.split(later_words.lower())[0].strip())

    def for_a_further_formula(self) -> "Cues":
        """In the same display. The words that conclude lead only to the first."""
        return Cues(_CONCLUDING.sub("", self.before), self.after)

    @property
    def _last_clause(self) -> str:
        return re.split(r"\b(?:then|we have|we get|so|hence|thus)\b", self.before)[-1]

    def _last_words(self, count: int) -> str:
        """Those before a list of formulas lead to each of them, as in "let $a$, $b$ and $c$"."""
        return " ".join(re.sub(r"(?:\s|,|:|\$|\band\b|\bor\b)+$", "", self._last_clause).split()[-count:])

    @property
    def defines(self) -> bool:
        if self._last_words(1) in _SUPPOSING_JUST_BEFORE:
            return False
        return bool(_DEFINING.search(self._last_words(6))) or self._last_words(1) in _DEFINING_JUST_BEFORE

    @property
    def supposes(self) -> bool:
        """Whether the formula itself is supposed, as in "if $a$ and $b$"."""
        return bool(_SUPPOSING.search(self._last_words(3))) and not self.before.endswith(f"{FORMULA} ,")

    @property
    def has_condition(self) -> bool:
        """Whether the sentence may be about a special case."""
        return bool(_NARROWING.search(f"{self.before} {self.after}"))

    @property
    def concludes(self) -> bool:
        return bool(_CONCLUDING.search(self.before))

    @property
    def solves(self) -> bool:
        return bool(_SOLVING.search(f"{self.before} {self.after}"))

    @property
    def doubts(self) -> bool:
        """The formula may be meant to be false."""
        return bool(_DOUBTING.search(f"{self.before} {self.after}"))

    @property
    def introduces(self) -> bool:
        """Of a lone name: "let $f$ be", "denote by $f$", "where $f$ is"."""
        return self.defines and bool(
            re.match(r"(?:be|denotes?|is|are|counts?|stands?|the|for)\b", self.after)
        )


def sentences_ended(words: str) -> int:
    return len(_SENTENCE_END.findall(words.lower()))


def brings_in_more(words: str) -> bool:
    """Whether words between two equations say that the second does not come from the first alone."""
    return bool(_COMBINING.search(words.lower().strip(" ,:\n")))


def speaks_of_other_arithmetic(words: str) -> bool:
    return bool(_OTHER_ARITHMETIC.search(words.lower()))


def speaks_of_no_numbers(words: str) -> bool:
    """Such as matrices, whose products depend on the order."""
    return bool(_NO_NUMBERS.search(words.lower()))
