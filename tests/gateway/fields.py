"""The attributes that the engine's classes set, read from their source."""

import ast
import sys
from functools import cache
from pathlib import Path


@cache
def _classes_in(module):
    path = Path(sys.modules[module].__file__)
    source = path.with_name(path.name.partition(".")[0] + ".py").read_text()
    return {each.name: each for each in ast.parse(source).body if isinstance(each, ast.ClassDef)}


def attributes_of(kind):
    found = {}
    for base in reversed(kind.__mro__[:-1]):
        for node in ast.walk(_classes_in(base.__module__)[base.__name__]):
            stored = isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
            if stored and getattr(node.value, "id", "") == "self":
                found[node.attr] = True
    return list(found)


def subclasses_of(kind):
    return {each for one in kind.__subclasses__() for each in (one, *subclasses_of(one))}
