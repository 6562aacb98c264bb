"""The length of the diary that a plan supposes."""

from felt_inverse.studies.networks import checked_days

__all__ = ["checked_days"]
