"""From what a user gives to a checked ``Problem``: the tables, their scales, and the numbers."""

from felt_inverse.inversion.inputs.arguments import checked_numbers, checked_window
from felt_inverse.inversion.inputs.reading import HALF_WEIGHTS, PRIORS, Inputs, read_inputs

__all__ = ["HALF_WEIGHTS", "PRIORS", "Inputs", "checked_numbers", "checked_window", "read_inputs"]
