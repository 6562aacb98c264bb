"""Write docs/commands.md and docs/api.md from the code. A test checks that they are current.

python docs/make_reference.py
"""

import dataclasses
import inspect
import re
from pathlib import Path

import click

import felt_inverse
from felt_inverse.cli.main import cli

COMMANDS_HEAD = """\
# Commands

`felt-inverse COMMAND --help` prints the same. `python -m felt_inverse` is the same program.

- Bad input exits with status 2, and a message that names the file, row and column.
- `--json` prints one JSON object on standard output. Progress and warnings go to standard error.
- Output files appear whole or not at all.
- A place is `LAT,LON` in degrees. South of the equator, write `--truth=-17.2,179.8`.
"""
API_HEAD = """\
# Python API

Every name here is an attribute of `felt_inverse`. A table is a path or a pandas DataFrame with the
columns of [formats.md](formats.md). Units are in the names, and places are latitude then longitude,
except in shapely geometries. Bad input raises `InputError`.
"""


def _cell(text):
    return " ".join(text.split()).replace("|", "\\|")


def _option(option):
    names = " / ".join(f"`{name}`" for name in (*option.opts, *option.secondary_opts))
    notes = [option.help or ""]
    if isinstance(option.type, click.Choice):
        notes.append(f"One of {', '.join(map(str, option.type.choices))}.")
    if option.required:
        notes.append("Required.")
    elif (
        not option.is_flag
        and isinstance(option.default, str | int | float)
        and option.default != ""
    ):
        notes.append(f"Default: {option.default}.")
    return f"| {names} | {_cell(' '.join(notes))} |"


def _commands(group, words):
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        if isinstance(command, click.Group):
            yield from _commands(command, [*words, name])
            continue
        arguments = [
            (each.name.upper() if each.required else f"[{each.name.upper()}]")
            + "..." * (each.nargs < 0)
            for each in command.params
            if isinstance(each, click.Argument)
        ]
        options = [_option(each) for each in command.params if isinstance(each, click.Option)]
        yield f"## {' '.join([*words, name])}"
        yield f"`felt-inverse {' '.join([*words, name, *arguments])}`"
        yield inspect.cleandoc(command.help).replace("\b\n", "")
        yield "\n".join(["| option | meaning |", "|---|---|", *options])


def _signature(name, value):
    if not callable(value) or inspect.isabstract(value) or value is felt_inverse.Result:
        return name
    if inspect.isclass(value) and not dataclasses.is_dataclass(value):
        return name
    signature = inspect.signature(value)
    bare = [
        each.replace(annotation=each.empty)
        for each in signature.parameters.values()
        if each.name != "self"
    ]
    return f"{name}{signature.replace(parameters=bare, return_annotation=signature.empty)}"


def _prose(value):
    """The docstring without its examples, and its parameters as a list."""
    text = re.split(r"\n\n(?:Examples\n|>>> )", inspect.getdoc(value))[0]
    text = re.sub(r"(?::\w+:)?``?([^`]+)``?", r"`\1`", text)
    text = re.sub(r"^\w+\n-{3,}\n", "", text, flags=re.MULTILINE)
    return re.sub(r"^([\w, ]+) : ", r"- `\1`: ", text, flags=re.MULTILINE)


def _names():
    for name in sorted(felt_inverse.__all__, key=lambda name: (name != "locate", name.lower())):
        if name.startswith("_"):
            continue
        value = getattr(felt_inverse, name)
        yield from (f"## {name}", f"`{_signature(name, value)}`", _prose(value))
        if inspect.isclass(value) and not issubclass(value, Exception):
            members = [
                f"- `{_signature(key, member)}`: {_cell(_prose(member).split(chr(10) * 2)[0])}"
                for key, member in inspect.getmembers(value, inspect.isfunction)
                if not key.startswith("_") and inspect.getdoc(member)
            ]
            if members:
                yield "\n".join(members)
        if value is felt_inverse.Result:
            names = ", ".join(f"`{each.name}`" for each in dataclasses.fields(value))
            yield f"Its fields, which [results.md](results.md) describes: {names} and `source`."


def pages():
    """Each page's text, by its file's name."""
    return {
        "commands.md": "\n\n".join([COMMANDS_HEAD.strip(), *_commands(cli, [])]) + "\n",
        "api.md": "\n\n".join([API_HEAD.strip(), *_names()]) + "\n",
    }


if __name__ == "__main__":
    for file, text in pages().items():
        Path(__file__).with_name(file).write_text(text, encoding="utf-8", newline="\n")
