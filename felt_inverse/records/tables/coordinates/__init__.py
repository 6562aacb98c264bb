"""The columns of latitude and longitude: their notations, their datum, and the slips in them."""

from felt_inverse.records.tables.coordinates.notations import parse_degrees
from felt_inverse.records.tables.coordinates.reading import read_coordinates

__all__ = ["parse_degrees", "read_coordinates"]
