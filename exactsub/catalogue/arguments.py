"""The arguments that a quantity can take, beside `digits` and `letter`, which all take."""

from enum import Enum


class Argument(Enum):
    """Each value is the argument's option on the command line."""

    ITERATION = "-i"
    COUNT = "-x"
    ORDER = "-m"
    IN_Q = "--in-q"
    OTHER_LETTER = "--other"
