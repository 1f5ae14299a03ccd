"""Modules that are slow to import, and that most jobs do without."""

from importlib import import_module


class LazyModule:
    """Stands for a module until one of its names is used, which may be by `typing.get_type_hints`."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> object:
        if attribute.startswith("__"):  # doctest and inspect probe everything for such names
            raise AttributeError(attribute)
        return getattr(import_module(self._name), attribute)
