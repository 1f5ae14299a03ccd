"""The comments that are about one display: `skip`, a quantity, and settings."""

from dataclasses import replace

from exactsub.catalogue.registry import lookup
from exactsub.catalogue.settings import given_values, make_request, parse_settings
from exactsub.manuscripts.documents.parts import Document, Row
from exactsub.manuscripts.formulas.reading import Formula
from exactsub.manuscripts.formulas.terms import is_closed
from exactsub.manuscripts.judging.chains import Places, Step, check_chain
from exactsub.manuscripts.judging.results import Reason, not_checked
from exactsub.manuscripts.judging.situations import Situation
from exactsub.notation.from_sympy import from_sympy
from exactsub.notation.tree import Node
from exactsub.prover.inputs import as_reading
from exactsub.support.errors import ExactsubError, InvalidInput, NeedsIteration


def is_plain(node: Node) -> bool:
    return is_closed(node)


def is_skipped(row: Row) -> bool:
    return row.annotation is not None and row.annotation.text.split()[:1] == ["skip"]


def checked(situation: Situation, places: Places, document: Document) -> list[Step]:
    """The steps of a displayed chain. An error in its comment is the author's to correct, so it stops the check."""
    chain = situation.chain
    annotation = next((side.row.annotation for side in chain.sides if side.row.annotation), None)
    if annotation is None:
        return check_chain(situation, places)
    try:
        name, own = parse_settings(annotation.text)
        if name == "skip":
            return [Step(None, chain.sides[0], not_checked(Reason.SKIPPED))]
        process = situation.scope.processes[0]
        inherited = {
            x: value for x, value in process.settings.items() if x != "k" or not situation.has_free_k
        }
        beside = {x: str(value) for x, value in situation.numbers_beside().items() if x in ("i", "k", "p")}
        settings = {
            **inherited,
            **{x: v for x, v in beside.items() if x in ("i", *map(str, process.family.symbols))},
            **own,
        }
        request = make_request(process.family, settings)
        fixed = {symbol.name: from_sympy(value) for symbol, value in given_values(request, settings).items()}
        situation = replace(situation, settings=own, fixed=fixed, is_annotated=True)
        if name is None:
            return check_chain(situation, places)
        quantity = lookup(name)
        try:
            value = as_reading(quantity.evaluate(request), variables={"q"}).tree
        except NeedsIteration:
            return _by_cases(situation, places, name, settings)
        situation.asserted = replace(
            process, settings={x: v for x, v in settings.items() if x not in ("i", "x", "m")}
        )
        return check_chain(situation, places, Formula(value))
    except ExactsubError as error:
        raise InvalidInput(
            f"{document.origin(annotation.offset)}: in the exactsub comment, {error}"
        ) from None


def _by_cases(situation: Situation, places: Places, name: str, settings: object) -> list[Step]:
    return [
        Step(
            None,
            situation.chain.sides[0],
            not_checked(Reason.NO_CLOSED_FORM, "give i in an exactsub comment"),
        )
    ]
