"""The language of one run: choosing it, and showing the help and click's own messages in it."""

import copy
import gettext
import inspect
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise

import click

from felt_inverse.locale import (
    LANGUAGES,
    Notice,
    Say,
    current_language,
    system_language,
    translated,
)
from felt_inverse.locale.messages import DOMAIN, FOLDER
from felt_inverse.locale.system import LANGUAGE

__all__ = [
    "HELP",
    "asked_language",
    "current_language",
    "in_language",
    "speaking",
    "usage_error_in_language",
]

FLAG = "--language"
HELP = "Language of messages, reports and figures.  [default: the system's]"
_JAPANESE_HELP_WIDTH = 58  # click counts characters, and a Japanese one fills two columns


def asked_language(arguments: Sequence[str]) -> str:
    """Found before the arguments are parsed, since a mistake in them is told in it too."""
    words = [part for each in arguments for part in each.split("=", 1)]
    words = words[: words.index("--")] if "--" in words else words
    asked = [value for flag, value in pairwise(words) if flag == FLAG]
    return asked[-1] if asked and asked[-1] in LANGUAGES else system_language()


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """Set the language for a while. Click asks gettext's global domain, and that ``LANGUAGE``."""
    token, domain, variable = LANGUAGE.set(language), gettext.textdomain(), os.getenv("LANGUAGE")
    gettext.bindtextdomain(DOMAIN, str(FOLDER))
    gettext.textdomain(DOMAIN)
    os.environ["LANGUAGE"] = language
    try:
        yield
    finally:
        LANGUAGE.reset(token)
        gettext.textdomain(domain)
        os.environ.pop("LANGUAGE")
        os.environ.update({} if variable is None else {"LANGUAGE": variable})


def usage_error_in_language(error: click.UsageError) -> click.UsageError:
    """Click translates its own words, and would show ours in English."""
    if not isinstance(error.message, Notice):
        return error
    text = Say(current_language())(error.message)
    if isinstance(error, click.BadParameter):
        return click.BadParameter(text, error.ctx, error.param, error.param_hint)
    return click.UsageError(text, error.ctx)


def help_text(text: str | None) -> str:
    """A docstring or an option's help, as the catalogue has it."""
    return inspect.cleandoc(text or "")


def in_language(command: click.Command) -> click.Command:
    """A copy of a command that takes ``--language``, with its help in the current language."""
    say, command = Say(current_language()), copy.copy(command)
    command.params = [copy.copy(each) for each in command.params]
    if not any(FLAG in each.opts for each in command.params):
        choice = click.Choice(LANGUAGES)
        command.params.append(click.Option([FLAG], type=choice, expose_value=False, help=HELP))
    command.help = say(translated(help_text(command.help)))
    for option in command.params:
        if isinstance(option, click.Option) and option.help:
            option.help = say(translated(help_text(option.help)))
    if isinstance(command, click.Group):
        command.commands = {name: in_language(each) for name, each in command.commands.items()}
    if say.language == "ja":
        command.short_help = command.help.partition("\n")[0]
        width = {"terminal_width": _JAPANESE_HELP_WIDTH}
        command.context_settings = {**command.context_settings, **width}
    return command
