"""YAML without its traps.

Ordinary YAML reads the fault `NO` as false, 3e10 as text, 12:30 as 750 and 010 as 8, and lets a repeated key replace
the first without a word. Here `NO`, 12:30 and 010 are text, 3e10 is a number, and a repeated key is refused.
"""

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import yaml

from seisrate.errors import InputError

KeyPath = Sequence[str | int]
"""The keys and list indices that lead from the top of a document to one of its values."""

_MOST_VALUES = 5_000_000
_MOST_LEVELS = 100
_DIGITS = "0123456789"

if TYPE_CHECKING:
    _SafeLoader = yaml.SafeLoader
else:
    _SafeLoader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # The one in C is faster, but not always installed.


class _Loader(_SafeLoader):
    """A safe loader that takes every unquoted word for text, except those that `_recognise` adds."""

    yaml_implicit_resolvers: dict[str, list[tuple[str, re.Pattern[str]]]] = {}


def _recognise(kind: str, pattern: str, first_letters: Iterable[str]) -> None:
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{kind}", re.compile(f"^(?:{pattern})$"), list(first_letters))


_MANTISSA = r"(?:[0-9]+\.[0-9]*|\.[0-9]+|[0-9]{1,17}(?=[eE]))"
_EXPONENT = r"(?:[eE][-+]?[0-9]{1,3})"

_recognise("null", r"~|null|Null|NULL|", first_letters=["~", "n", "N", ""])
_recognise("bool", r"true|True|TRUE|false|False|FALSE", first_letters="tTfF")
_recognise("int", r"[-+]?(?:0|[1-9][0-9]{0,17})", first_letters="-+" + _DIGITS)
_recognise("float", f"[-+]?{_MANTISSA}{_EXPONENT}?", first_letters="-+." + _DIGITS)
_recognise("merge", r"<<", first_letters="<")


def parse(content: str) -> tuple[object, yaml.Node | None]:
    """Return a YAML text's values, and its tree of nodes for `line_of`. An empty text gives None for both.

    >>> values, nodes = parse("{name: NO, rigidity_pa: 3e10, code: 010}")
    >>> values
    {'name': 'NO', 'rigidity_pa': 30000000000.0, 'code': '010'}
    """
    try:
        loader = _Loader(content)
        root = loader.get_single_node()
        if root is None:
            return None, None
        if _count_values(root, counts={}, level=0) > _MOST_VALUES:
            raise InputError(f"has over {_MOST_VALUES:,} values once its aliases are written out.")
        return loader.construct_document(root), root
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(
            f"line {line}: is not valid YAML ({error.problem}). Indent with spaces, and quote text that has : or #."
        ) from None
    except yaml.YAMLError as error:
        first_line = str(error).splitlines()[0]
        raise InputError(f"is not valid YAML ({first_line}).") from None


def line_of(root: yaml.Node, path: KeyPath) -> int:
    """Return the number of the line that holds the deepest part of `path` which the document has.

    >>> values, nodes = parse("name: utah\\nperiod:\\n  start: 1850")
    >>> line_of(nodes, ["period", "start"]), line_of(nodes, ["period", "end"])
    (3, 2)
    """
    node = root
    line = _line(root)
    for step in path:
        if isinstance(node, yaml.MappingNode):
            for key, value in node.value:
                if key.value == str(step):
                    node = value
                    line = _line(key)
                    break
        elif isinstance(node, yaml.SequenceNode) and isinstance(step, int) and step < len(node.value):
            node = node.value[step]
            line = _line(node)
    return line


def _line(node: yaml.Node) -> int:
    return node.start_mark.line + 1


def _count_values(node: yaml.Node, counts: dict[int, int], level: int) -> int:
    """Return how many values a node holds once its aliases are written out, and check its keys on the way.

    A few lines of aliases can stand for billions of values. `counts` remembers each node, so that it is walked once.
    """
    if isinstance(node, yaml.ScalarNode):
        return 1
    if level > _MOST_LEVELS:
        raise InputError(f"line {_line(node)}: is nested over {_MOST_LEVELS} deep, or refers to itself.")
    if id(node) not in counts:
        if isinstance(node, yaml.MappingNode):
            _check_keys(node)
            children = [value for _, value in node.value]
        else:
            children = node.value
        counts[id(node)] = 1 + sum(_count_values(child, counts, level + 1) for child in children)
    return counts[id(node)]


def _check_keys(mapping: yaml.MappingNode) -> None:
    seen = set()
    for key, _ in mapping.value:
        if not isinstance(key, yaml.ScalarNode):
            raise InputError(f"line {_line(key)}: a key must be a word. Keep one.")
        if key.value in seen:
            raise InputError(f"line {_line(key)}: '{key.value}' is given twice. Keep one.")
        seen.add(key.value)
