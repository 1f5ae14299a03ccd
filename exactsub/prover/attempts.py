"""What the prover found."""

from dataclasses import dataclass, field

from exactsub.prover.proof_steps import ProofStep, StepKind
from exactsub.prover.regions import Region


@dataclass
class Attempt:
    """What the prover found, in one region or in many."""

    proved_in: list[Region] = field(default_factory=list)
    failures: list[tuple[Region, str]] = field(default_factory=list)  # each with its reason
    singularities: list[str] = field(default_factory=list)  # the removable ones
    outside: list[Region] = field(default_factory=list)  # where there is nothing to compare
    underived: list[Region] = field(default_factory=list)  # boundaries on which no derivative is found
    poles: list[str] = field(default_factory=list)  # divisions by zero that are not shown removable
    doubts: list[str] = field(default_factory=list)  # where a part that was taken as an atom has no value
    by_continuity: list[Region] = field(default_factory=list)  # these rest on the regions beside them
    methods: set[str] = field(default_factory=set)
    steps: list[ProofStep] = field(default_factory=list)
    last_steps: list[ProofStep] = field(default_factory=list)  # those that follow all the cases
    wants_induction: bool = False  # what did not cancel holds a sum, a product or a factorial
    _cases: list[tuple[Region, list[ProofStep]]] = field(default_factory=list)

    @property
    def proved(self) -> bool:
        return bool(self.proved_in) and not self.failures

    @property
    def method(self) -> str:
        return "normal form: " + ", ".join(["rational functions", *sorted(self.methods)])

    @property
    def exceptions(self) -> list[str]:
        """Where nothing is claimed."""
        return [
            *(f"for {region}, where there is no value" for region in self.outside),
            *(f"for {region}, where no derivative is found" for region in self.underived),
            *(f"for {place}, where a side divides by zero" for place in self.poles),
            *(f"where {doubt}" for doubt in self.doubts),
        ]

    def include(self, part: "Attempt") -> None:
        """Add the outcome in a region where nothing failed."""
        self.proved_in += part.proved_in
        self.outside += part.outside
        self.underived += part.underived
        self.by_continuity += part.by_continuity
        self.singularities = list(dict.fromkeys(self.singularities + part.singularities))
        self.poles = list(dict.fromkeys(self.poles + part.poles))
        self.doubts = list(dict.fromkeys(self.doubts + part.doubts))
        self.methods |= part.methods
        self.last_steps += part.last_steps
        if not part.proved_in:
            self.steps += part.steps
        elif part.steps:
            self._cases.append((part.proved_in[0], part.steps))

    def proof(self) -> tuple[ProofStep, ...]:
        """Its own steps, and then those of each region."""
        if len(self._cases) == 1 and not self.last_steps:
            return (*self.steps, *self._cases[0][1])
        cases = (
            ProofStep(StepKind.CASE, "For {region}:", {"region": str(region)}, tuple(steps))
            for region, steps in self._cases
        )
        return (*self.steps, *cases, *self.last_steps)
