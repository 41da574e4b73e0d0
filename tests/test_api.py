"""The public names as a notebook meets them: each is documented, and so is each of its parameters."""

import importlib
import inspect
import re

import pytest

import windtwin

PACKAGES = ["windtwin", *(f"windtwin.{topic}" for topic in sorted(windtwin._TOPICS))]
SPECIAL_METHODS = {"__call__", "__getitem__"}


def public_things(package):
    module = importlib.import_module(package)
    return {name: getattr(module, name) for name in module.__all__}


def entries(docstring):
    """The names that have a line of their own under Args or Attributes."""
    return set(re.findall(r"^\s+\**(\w+): \S", docstring, re.MULTILINE))


def parameters(function):
    return [name for name in inspect.signature(function).parameters if name not in ("self", "cls")]


def gaps_of_function(name, function):
    docstring = inspect.getdoc(function) or ""
    if not docstring:
        yield f"{name} has no docstring"
    for parameter in parameters(function):
        if parameter not in entries(docstring):
            yield f"{name}: {parameter}"
    gives = inspect.signature(function).return_annotation
    if gives not in (None, "None") and not re.search(r"^(Returns|Yields):", docstring, re.MULTILINE):
        yield f"{name}: Returns"


def gaps_of_class(name, kind):
    docstring = inspect.cleandoc(kind.__doc__ or "")
    if not docstring or docstring.startswith(f"{kind.__name__}("):
        yield f"{name} has no docstring"
    if issubclass(kind, Exception):
        return
    if kind.__repr__ is object.__repr__:
        yield f"{name} prints an address"
    for parameter in parameters(kind):
        if not parameter.startswith("_") and parameter not in entries(docstring):
            yield f"{name}: {parameter}"
    for member_name, member in vars(kind).items():
        if member_name.startswith("_") and member_name not in SPECIAL_METHODS:
            continue
        if isinstance(member, classmethod | staticmethod) or inspect.isfunction(member):
            yield from gaps_of_function(f"{name}.{member_name}", getattr(kind, member_name))
        elif (isinstance(member, property) or hasattr(member, "func")) and not member.__doc__:
            yield f"{name}.{member_name} has no docstring"


@pytest.mark.parametrize("package", PACKAGES)
def test_every_public_parameter_and_result_is_documented(package):
    gaps = []
    for name, thing in public_things(package).items():
        if inspect.isclass(thing):
            gaps += gaps_of_class(name, thing)
        elif inspect.isfunction(thing):
            gaps += gaps_of_function(name, thing)
    assert not gaps, "\n".join(gaps)
