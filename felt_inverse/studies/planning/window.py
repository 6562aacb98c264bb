"""The length of the diary that a plan supposes."""

from felt_inverse.errors import InputError
from felt_inverse.locale import tr
from felt_inverse.records.tables.limits import MAX_DAYS


def checked_days(days: float) -> float:
    """The length of a diary, if it is one."""
    if not 0 < days <= MAX_DAYS:
        raise InputError(
            tr("days: {days} cannot be used. Give more than 0, and up to 40,000.", days=days)
        )
    return float(days)
