"""The top level offers whatever a program meets, documented in one style."""

import inspect
import re
import sys

import pytest

import felt_inverse

PUBLIC = {name: getattr(felt_inverse, name) for name in felt_inverse.__all__ if name[0] != "_"}
FUNCTIONS = [name for name, thing in PUBLIC.items() if inspect.isfunction(inspect.unwrap(thing))]


def our_types_in(annotation, module):
    named = (vars(sys.modules[module]).get(word) for word in re.findall(r"\w+", str(annotation)))
    return [t for t in named if inspect.isclass(t) and t.__module__.startswith("felt_inverse")]


def returned_by(thing):
    """The types of a function's result, or of what a class's public attributes and methods give."""
    if not inspect.isclass(thing):
        plain = inspect.unwrap(thing)
        return our_types_in(plain.__annotations__.get("return"), plain.__module__)
    found = []
    for base in (each for each in thing.__mro__ if each.__module__.startswith("felt_inverse")):
        fields = inspect.get_annotations(base)
        found += our_types_in([fields[n] for n in fields if n[0] != "_"], base.__module__)
        for name, member in vars(base).items():
            member = getattr(member, "fget", None) or getattr(member, "func", member)
            if name[0] != "_" and inspect.isfunction(member):
                found += returned_by(member)
    return found


def test_every_type_that_is_returned_can_be_imported():
    returned = {each for thing in PUBLIC.values() for each in returned_by(thing)}
    assert felt_inverse.Result in returned
    missing = returned - set(PUBLIC.values())
    assert sorted(f"{each.__module__}:{each.__name__}" for each in missing) == []


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_says_what_it_returns(name):
    function = inspect.unwrap(PUBLIC[name])
    section = re.search(r"^(Returns|Yields)\n---", inspect.getdoc(function), re.MULTILINE)
    assert section or function.__annotations__["return"] is None
