"""Writing files whole or not at all and never over a user's own, saved JSON, and bundled data.

It imports only ``errors`` and ``locale``.
"""

from felt_inverse.files.manifest import report_name
from felt_inverse.files.paths import PathLike, bundled
from felt_inverse.files.saved import plain, read_versioned, write_json
from felt_inverse.files.whole import whole_file, whole_folder

__all__ = [
    "PathLike",
    "bundled",
    "plain",
    "read_versioned",
    "report_name",
    "whole_file",
    "whole_folder",
    "write_json",
]
