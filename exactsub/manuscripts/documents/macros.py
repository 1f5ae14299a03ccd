"""Read the definition of a macro, and fill in its arguments where it is used."""

import re
from dataclasses import dataclass

from exactsub.manuscripts.documents.tex_arguments import argument, optional_argument

_PLAIN_PARAMETERS = re.compile(r"((?:#[1-9])*)\s*(?=\{)")


@dataclass(frozen=True)
class Macro:
    body: str
    parameters: int = 0
    default: str | None = None  # if there is one, the first argument is optional

    def filled(self, text: str, position: int) -> tuple[str, int]:
        """The body with the arguments that stand at `position`, and the position after them."""
        values = []
        for n in range(self.parameters):
            is_optional = n == 0 and self.default is not None
            value, position = optional_argument(text, position) if is_optional else argument(text, position)
            values.append((self.default or "") if value is None else value)

        def value_of(parameter: re.Match[str]) -> str:
            number = int(parameter[1])
            return f" {values[number - 1]} " if number <= self.parameters else parameter[0]

        return re.sub(r"#([1-9])", value_of, self.body), position

    def uses(self, name: str) -> bool:
        return f"\\{name}" in re.findall(r"\\[A-Za-z]+", self.body)


def has_plain_parameters(text: str, position: int) -> bool:
    r"""Whether a \def goes on with #1#2..., with no delimiters, and then its body."""
    return _PLAIN_PARAMETERS.match(text, position) is not None


def read_def(text: str, position: int) -> tuple[Macro | None, int]:
    r"""What follows the name in a \def with plain parameters, and the position after it."""
    parameters = _PLAIN_PARAMETERS.match(text, position)
    assert parameters is not None
    body, position = argument(text, parameters.end())
    if body is None:
        return None, position
    return Macro(body, parameters[1].count("#")), position


def read_newcommand(text: str, position: int) -> tuple[Macro | None, int]:
    r"""What follows the name in \newcommand and its like, and the position after it."""
    count, position = optional_argument(text, position)
    default, position = optional_argument(text, position)
    body, position = argument(text, position)
    if body is None:
        return None, position
    parameters = int(count) if count and re.fullmatch("[1-9]", count.strip()) else 0
    return Macro(body, parameters, default), position
