"""Synthetic felt records, with a known answer."""

from felt_inverse.studies.simulation.recipes import simulate
from felt_inverse.studies.simulation.records import Simulation, simulate_parts

__all__ = ["Simulation", "simulate", "simulate_parts"]
