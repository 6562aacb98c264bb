"""What a path may be, and where the data that ships with the package is."""

import os
from pathlib import Path
from typing import TypeAlias

PathLike: TypeAlias = str | os.PathLike[str]


def bundled(folder: str) -> Path:
    """The ``catalogs``, ``historical`` or ``examples`` folder, in a wheel or in a checkout."""
    package = Path(__file__).parents[1]
    installed = package / "bundled" / folder
    return installed if installed.is_dir() else package.parent / folder
