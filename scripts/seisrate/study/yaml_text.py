"""YAML without its traps: `NO` is a name, 3e10 a number, 12:30 and 010 are as written, and a key appears once."""

import re
from collections.abc import Sequence
from typing import Any

import yaml

from seisrate.errors import InputError

_MAX_VALUES = 5_000_000
_MAX_DEPTH = 100
_Base: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class _Loader(_Base):
    yaml_implicit_resolvers: dict[str, list[Any]] = {}


for _tag, _pattern, _first in [
    ("null", r"~|null|Null|NULL|", ["~", "n", "N", ""]),
    ("bool", r"true|True|TRUE|false|False|FALSE", "tTfF"),
    ("int", r"[-+]?(?:0|[1-9][0-9]{0,17})", "-+0123456789"),
    ("float", r"[-+]?(?:[0-9]+\.[0-9]*|\.[0-9]+|[0-9]{1,17}(?=[eE]))(?:[eE][-+]?[0-9]{1,3})?", "-+.0123456789"),
    ("merge", r"<<", "<"),
]:
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(f"^(?:{_pattern})$"), list(_first))


def _size(node: yaml.Node, sizes: dict[int, int], depth: int = 0) -> int:
    """The number of values once aliases are written out. Refuses a repeated key on the way."""
    if isinstance(node, yaml.ScalarNode):
        return 1
    if depth > _MAX_DEPTH:
        raise InputError(f"line {node.start_mark.line + 1}: is nested over {_MAX_DEPTH} deep, or refers to itself.")
    if id(node) not in sizes:
        children = node.value
        if isinstance(node, yaml.MappingNode):
            seen = set()
            for name, _ in node.value:
                if not isinstance(name, yaml.ScalarNode) or name.value in seen:
                    problem = (
                        f"'{name.value}' is given twice" if isinstance(name.value, str) else "a key must be a word"
                    )
                    raise InputError(f"line {name.start_mark.line + 1}: {problem}. Keep one.")
                seen.add(name.value)
            children = [child for _, child in node.value]
        sizes[id(node)] = 1 + sum(_size(child, sizes, depth + 1) for child in children)
    return sizes[id(node)]


def parse(content: str) -> tuple[Any, yaml.Node | None]:
    """The document, and its nodes for `line_of`."""
    try:
        loader = _Loader(content)
        node = loader.get_single_node()
        if node is None:
            return None, None
        if _size(node, {}) > _MAX_VALUES:
            raise InputError(f"has over {_MAX_VALUES:,} values once its aliases are written out.")
        return loader.construct_document(node), node
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(
            f"line {line}: is not valid YAML ({error.problem}). Indent with spaces, and quote text that has : or #."
        ) from None
    except yaml.YAMLError as error:
        raise InputError(f"is not valid YAML ({str(error).splitlines()[0]}).") from None


def line_of(node: yaml.Node, path: Sequence[str | int]) -> int:
    """The line of the deepest part of `path` that the document has."""
    line = node.start_mark.line
    for step in path:
        if isinstance(node, yaml.MappingNode):
            for name, child in node.value:
                if name.value == str(step):
                    line, node = name.start_mark.line, child
                    break
        elif isinstance(node, yaml.SequenceNode) and isinstance(step, int) and step < len(node.value):
            node = node.value[step]
            line = node.start_mark.line
    return line + 1
