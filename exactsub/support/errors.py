"""The errors that exactsub raises on purpose. They tell invalid from unable from too large."""


class ExactsubError(Exception):
    """The base of every deliberate error. Its message is one line that names the cause."""


class InvalidInput(ExactsubError, ValueError):
    """An argument, option or file makes no sense."""


class UnknownKeyword(InvalidInput, TypeError):
    """A function was given a keyword that it does not have. The message suggests the one that was meant.

    >>> import exactsub as es
    >>> es.Percolation(k=2).variance(3, digit=5)
    Traceback (most recent call last):
    exactsub.support.errors.UnknownKeyword: Model.variance has no keyword 'digit'; did you mean digits?
    """


class NeedsIteration(InvalidInput):
    """The quantity has no closed form in i, so i must be a number."""


class FormulaError(InvalidInput):
    """A formula cannot be read, or could mean two things. `position` counts characters from 1."""

    def __init__(self, message: str, position: int | None = None) -> None:
        super().__init__(message if position is None else f"at character {position}: {message}")
        self.reason = message
        self.position = position


class FormulaTooLarge(FormulaError):
    """A formula's numbers are past a limit."""


class RuleError(InvalidInput):
    """A substitution rule is malformed."""


class NotAvailable(ExactsubError):
    """The request is valid, but the quantity does not exist or has no form that we can give."""


class TooLarge(ExactsubError):
    """The job is past a limit, and was not started."""


def quoted(text: object, length: int = 40) -> str:
    """Users' text as it may stand in a one-line message."""
    try:
        shown = str(text)
    except ValueError:  # Python refuses to print very long integers
        return "a huge number"
    return repr(shown if len(shown) <= length else shown[:length] + "...").replace("\\\\", "\\")
