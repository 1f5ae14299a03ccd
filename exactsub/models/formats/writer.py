"""What an output format has to write."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from importlib import import_module
from typing import Generic, TypeVar

from exactsub.catalogue.shapes import Bounded, Counts, Key, Law, Matrix, Scalar, Shape, Table, Truth, Words
from exactsub.models.formats import Format
from exactsub.models.formats.result import Result
from exactsub.quantities.asymptotics import Fit
from exactsub.support.pieces import Text

Written = TypeVar("Written")


class ShapeWriter(ABC, Generic[Written]):
    """One method for each shape, so that no format can leave one out."""

    def write(self, shape: Shape) -> Written:
        match shape:
            case Scalar():
                return self.scalar(shape)
            case Truth():
                return self.truth(shape)
            case Counts():
                return self.counts(shape)
            case Words():
                return self.words(shape)
            case Bounded():
                return self.bounded(shape)
            case Law():
                return self.law(shape)
            case Table():
                return self.table(shape)
            case Matrix():
                return self.matrix(shape)

    @abstractmethod
    def scalar(self, shape: Scalar) -> Written: ...

    @abstractmethod
    def truth(self, shape: Truth) -> Written: ...

    @abstractmethod
    def counts(self, shape: Counts) -> Written: ...

    @abstractmethod
    def words(self, shape: Words) -> Written: ...

    @abstractmethod
    def bounded(self, shape: Bounded) -> Written: ...

    @abstractmethod
    def law(self, shape: Law) -> Written: ...

    @abstractmethod
    def table(self, shape: Table[Key]) -> Written: ...

    @abstractmethod
    def matrix(self, shape: Matrix) -> Written: ...


def write_result(result: Result, form: Format) -> Text:
    text: Text = import_module(f"exactsub.models.formats.{form}").write_result(result)
    return text


def write_fits(fits: Sequence[Fit], form: Format) -> Text:
    text: Text = import_module(f"exactsub.models.formats.{form}").write_fits(fits)
    return text
