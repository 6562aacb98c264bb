"""Finding the messages in the source, and the text for people that bypasses the catalogue."""

import ast
import inspect
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import jinja2

import felt_inverse

PACKAGE = Path(felt_inverse.__file__).parent
Key = tuple[str, str]
"""A context, which is mostly empty, and the English."""

SUBJECTS = {
    "app": "app/ cli/projects/app",
    "project": "project/ cli/projects/",
    "diaries": "records/diary/ records/calendar/ records/count_words records/numerals "
    "cli/reading/diary cli/reading/date",
    "places": "records/places/ records/tally/ cli/reading/tally cli/reading/gazetteer",
    "tables": "records/tables/ records/observations/ records/formats/ intensity geo.py api "
    "forward/fault inversion/inputs cli/locating/locate",
    "model": "inversion/ forward/ plates/",
    "bulletin": "records/jma/ cli/reading/jma studies/calibration/ studies/validation/ "
    "output/*/validation cli/attenuation/ relations/ magnitudes/ cli/locating/magnitude",
    "general": "studies/runner/ output/export/ cli/locating/export",
    "studies": "studies/ cli/studies/ cli/locating/damage output/*/studies/ output/*/damage "
    "output/*/activity output/*/thinning output/*/planning",
    "answers": "output/ demos cli/results cli/locating/demo",
}
"""The file of the catalogue that takes a path's messages: the first that fits, or ``general``."""

_TAKE_TEMPLATES = ("tr", "say")
_TAKE_MESSAGES = (
    "InputError", "Problem", "Notice", "UsageError", "BadParameter", "warn", "show_warning",
    "refusal", "problem", "notice", "remark", "refuse", "fail", "echo", "finish", "progress_bar",
)  # fmt: skip
_SENTENCE = re.compile(r"[A-Za-z]{2,},? [a-z]{2,}|[ぁ-ん]")


@dataclass(frozen=True)
class Message:
    key: Key
    values: frozenset[str] | None
    """The names that the call fills in; None for help, which is no template."""
    subject: str
    place: str


def extract() -> tuple[list[Message], list[str]]:
    """All messages, and a line for each text that cannot be translated as it is written."""
    messages, problems = [], []
    for path in sorted([*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.html")]):
        name, source = path.relative_to(PACKAGE).as_posix(), path.read_text(encoding="utf-8")
        if path.suffix == ".py":
            nodes = list(ast.walk(ast.parse(source)))
            found = [*_in_calls(nodes), *(_in_help(nodes) if name.startswith("cli/") else ())]
            problems += [f"{name}:{line}: {cause}" for line, cause in _bypasses(nodes)]
        else:
            found = list(_in_page(source))
        subject = _subject(name)
        messages += [Message(key, values, subject, f"{name}:{line}") for line, key, values in found]
    notes = filter(None, (relation.note for relation in felt_inverse.all_relations()))
    messages += [Message(("", note), None, "bulletin", "relations/") for note in notes]
    return messages, problems


def _subject(name: str) -> str:
    for subject, starts in SUBJECTS.items():
        if any(re.match(start.replace("*", r"\w+"), name) for start in starts.split()):
            return subject
    return "general"


def _called(node: ast.AST) -> str:
    function = getattr(node, "func", None)
    return getattr(function, "id", None) or getattr(function, "attr", "")


def _literals(node: ast.AST | None) -> list[str]:
    if isinstance(node, ast.IfExp):
        return [*_literals(node.body), *_literals(node.orelse)]
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


def _in_calls(nodes: list[ast.AST]) -> Iterator[tuple[int, Key, frozenset[str] | None]]:
    for node in nodes:
        if isinstance(node, ast.Call) and _called(node) in _TAKE_TEMPLATES and node.args:
            given = {each.arg: each.value for each in node.keywords}
            context = "".join(_literals(given.get("context")))
            values = None if None in given else frozenset(filter(None, given))
            for english in filter(None, _literals(node.args[0])):
                yield node.lineno, (context, english), values


def _in_help(nodes: list[ast.AST]) -> Iterator[tuple[int, Key, frozenset[str] | None]]:
    for node in nodes:
        texts = []
        constant = isinstance(node, ast.Assign) and ast.unparse(node.targets[0]).endswith("HELP")
        if constant or (isinstance(node, ast.keyword) and node.arg == "help"):
            texts = _literals(node.value)
        elif isinstance(node, ast.FunctionDef):
            is_command = {"command", "group"} & set(map(_called, node.decorator_list))
            texts = [ast.get_docstring(node) or ""] if is_command else []
        for text in filter(None, texts):
            yield node.lineno, ("", inspect.cleandoc(text)), None


def _in_page(source: str) -> Iterator[tuple[int, Key, frozenset[str] | None]]:
    for call in jinja2.Environment().parse(source).find_all(jinja2.nodes.Call):
        if getattr(call.node, "name", "") == "say" and hasattr(call.args[0], "value"):
            given = {each.key: each.value for each in call.kwargs}
            context = given["context"].value if "context" in given else ""
            yield call.lineno, (context, call.args[0].value), frozenset(given)


def _written(node: ast.AST) -> str:
    """The text that an expression spells out itself, outside any call."""
    if isinstance(node, ast.JoinedStr | ast.BinOp | ast.IfExp | ast.BoolOp):
        return "|".join(map(_written, ast.iter_child_nodes(node)))
    return "".join(_literals(node))


def _bypasses(nodes: list[ast.AST]) -> Iterator[tuple[int, str]]:
    for node in nodes:
        if not isinstance(node, ast.Call) or not node.args:
            continue
        if (name := _called(node)) in _TAKE_TEMPLATES:
            built = isinstance(node.args[0], ast.JoinedStr | ast.BinOp | ast.Starred)
            if built or len(node.args) > 1:
                yield node.lineno, f"{name}() takes one literal template, and values by name"
        elif name in _TAKE_MESSAGES and any(_SENTENCE.search(_written(a)) for a in node.args):
            yield node.lineno, f"the text given to {name}() needs tr()"
