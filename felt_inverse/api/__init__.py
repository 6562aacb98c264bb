"""``locate`` and ``load``, and the result that they return. It may import every layer below."""

from felt_inverse.api.locating import locate
from felt_inverse.api.result import Result, load

__all__ = ["Result", "load", "locate"]
