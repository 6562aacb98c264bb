"""From a source to what people saw: faults, seismicity, felt rates, shaking and damage."""
