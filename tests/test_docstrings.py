"""Every public name says what it is and what its arguments mean, with an example. pytest runs those."""

import dataclasses
import doctest
import inspect
import pydoc
import re

import pytest
import surface

import exactsub as es


def documented():
    found = {name: value for name, value in surface.public_objects().items() if inspect.isfunction(value)}
    seen = set()
    for name, cls in surface.public_classes().items():
        found[name] = cls
        for member, value in surface.members(cls).items():
            function = value.fget if isinstance(value, property) else getattr(value, "__func__", value)
            if inspect.isfunction(function) and function not in seen:
                seen.add(function)
                found[f"{name}.{member}"] = function
    return found


DOCUMENTED = documented()


def things_to_explain(value):
    if dataclasses.is_dataclass(value):
        return [field.name for field in dataclasses.fields(value) if not field.name.startswith("_")]
    if inspect.isfunction(value) or value in (es.Percolation, es.Bernoulli, es.Substitution):
        return [name for name in inspect.signature(value).parameters if name not in ("self", "cls")]
    return []


@pytest.mark.parametrize("name", DOCUMENTED)
def test_a_definition_the_arguments_and_an_example(name):
    value = DOCUMENTED[name]
    docstring = value.__doc__ or ""
    prose = docstring.partition(">>>")[0]
    assert len(prose.split()) >= 4
    assert any(example.want for example in doctest.DocTestParser().get_examples(docstring))
    assert [x for x in things_to_explain(value) if not re.search(rf"`{x}\b", docstring)] == []


def test_help_on_a_model_shows_every_method_with_its_example():
    page = pydoc.render_doc(es.Percolation, renderer=pydoc.plaintext)
    methods = surface.members(es.Percolation)
    assert [name for name in methods if not re.search(rf"^ \|  {name}\b", page, re.MULTILINE)] == []
    assert page.count(">>> import exactsub as es") > len(methods)
