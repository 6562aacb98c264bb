"""Locate historical earthquakes from how often each place felt their aftershocks.

Each name is imported when it is first used, so that importing the package costs nothing.
"""

import importlib
from typing import TYPE_CHECKING, Any

from felt_inverse.version import __version__

if TYPE_CHECKING:
    from felt_inverse.api import Result, load, locate

_HOMES = {
    "api": ("Result", "load", "locate"),
}
__all__ = ["Result", "__version__", "load", "locate"]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
