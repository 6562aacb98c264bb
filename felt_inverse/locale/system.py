"""The language that the user's system asks for, and that of the running command."""

import locale
import os
from contextlib import suppress
from contextvars import ContextVar

_VARIABLES = ("FELT_INVERSE_LANGUAGE", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
LANGUAGE: ContextVar[str] = ContextVar("language", default="en")


def current_language() -> str:
    """The language of the command that is running; outside a command, English."""
    return LANGUAGE.get()


def system_language() -> str:
    """``ja`` or ``en``, from the first of the variables that is set, or else the system's locale.

    Windows sets none of the variables, and calls the locale ``Japanese_Japan``.
    """
    name = next(filter(None, map(os.environ.get, _VARIABLES)), None)
    with suppress(ValueError):
        name = name or locale.getlocale()[0]
    first = (name or "").lower().replace("-", "_").replace(":", "_").replace(".", "_")
    return "ja" if first.partition("_")[0] in ("ja", "japanese") else "en"
