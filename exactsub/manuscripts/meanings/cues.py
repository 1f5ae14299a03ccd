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
_SUPPOSING_JUST_BEFORE = ("if", "when", "whenever", "for", "at", "unless", "given", "on")
_SUPPOSING = _words(
    "if|when|whenever|for|at|unless|about|near|around",
    "suppos[a-z]*|assum[a-z]*|provided|given|case|since|because|where|with|as",
    "setting|taking|choose|choosing|pick|let|such that|conditional(?:ly)? on",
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
    "to (?:first|second|leading|lowest) order|neglect[a-z]*|ignoring",
    "would (?:give|mean|imply|have|get|be)",
    "(?:not|never|cannot) (?:true|the case|hold|have|equal|correct|write|say|conclude|follow|valid)",
)
_COMBINING = _words(
    "ref|(?:substitut|differentiat|integrat|combin|plug|insert|subtract|replac)[a-z]*|similarly|also",
    "likewise|using|together|summing|adding|other|second|while|whereas|(?:and|but)$|derivative|limit",
    "letting|setting|taking|choos[a-z]*|requir[a-z]*|want",
)
_UNIVERSAL = _words("for (?:all|any|every|each)|identity")
_GUESSING = _words("try|trying|trial|guess|ansatz|of the form|look for|substitut[a-z]*")
_ROUNDING = _words("nearest|round(?:ed|ing)?|significant|decimal places|about|roughly|approximately")
_UNIT = _words(
    "per ?cent|%|degrees?|radians?|seconds?|minutes?|hours?|days?|weeks?",
    "months?|years?|dollars?|cents?|euros?",
    "pounds?|(?:kilo|centi|milli)?(?:met(?:er|re)s?|grams?|lit(?:er|re)s?)|[kcm]m|[km]g|m?s|min|inch(?:es)?",
    "feet|miles?|bits?|[kmg]?(?:bytes?|b)|thousands?|millions?|billions?",
)
_ANOTHER_START = re.compile(r"\b(?:start|begin|initial)[a-z]* (?:[a-z]+ ){0,2}(?:two|three|several|\$|[2-9])")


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

    @property
    def _sentence(self) -> str:
        return f"{self.before} {self.after}"

    def _last_words(self, count: int) -> str:
        """Those before a list of formulas lead to each of them, as in "let $a$, $b$ and $c$"."""
        return " ".join(re.sub(r"(?:\s|,|:|\$|\band\b|\bor\b)+$", "", self._last_clause).split()[-count:])

    @property
    def defines(self) -> bool:
        if self.supposes_in_passing:
            return False
        return bool(_DEFINING.search(self._last_words(6))) or self._last_words(1) in _DEFINING_JUST_BEFORE

    @property
    def supposes(self) -> bool:
        """Whether the formula itself is supposed, as in "if $a$ and $b$"."""
        return bool(_SUPPOSING.search(self._last_words(3))) and not self.before.endswith(f"{FORMULA} ,")

    @property
    def has_condition(self) -> bool:
        """Whether the sentence may be about a special case."""
        return bool(_NARROWING.search(self._sentence))

    @property
    def concludes(self) -> bool:
        return bool(_CONCLUDING.search(self.before))

    @property
    def solves(self) -> bool:
        return bool(_SOLVING.search(self._sentence))

    @property
    def doubts(self) -> bool:
        """The formula may be meant to be false."""
        return bool(_DOUBTING.search(self._sentence))

    @property
    def supposes_in_passing(self) -> bool:
        return self._last_words(1) in _SUPPOSING_JUST_BEFORE or self._last_words(2) in (
            "for all",
            "for every",
        )

    @property
    def rounds(self) -> bool:
        return bool(_ROUNDING.search(self._sentence))

    @property
    def has_unit(self) -> bool:
        """One follows it, so its last side may have been converted."""
        return bool(_UNIT.match(self.after))

    @property
    def is_critical(self) -> bool:
        return bool(re.search(r"(?<![a-z-])critical", self._sentence))

    @property
    def is_universal(self) -> bool:
        return bool(_UNIVERSAL.search(self._sentence))

    @property
    def guesses(self) -> bool:
        """As of a trial solution."""
        return bool(_GUESSING.search(self.before))

    @property
    def defines_outright(self) -> bool:
        return self.defines and self._last_words(1) != "where"

    @property
    def has_another_start(self) -> bool:
        return bool(_ANOTHER_START.search(self._sentence))

    @property
    def is_restricted(self) -> bool:
        """As by "for even $n$", which is not read."""
        return bool(re.match(r"[,(\s]*(?:for|if|when)\b(?! (?:all|any|every|each)?\s*\$)", self.after))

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


def turns_general(words: str) -> bool:
    """Whether they leave a special case behind."""
    return bool(re.search(r"\b(?:general[a-z]*|otherwise|arbitrary)\b", words.lower()))
