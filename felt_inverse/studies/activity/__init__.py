"""Seismicity through time, as felt reports show it."""

from felt_inverse.studies.activity.analysis import analyse_activity
from felt_inverse.studies.activity.result import Activity

__all__ = ["Activity", "analyse_activity"]
