"""Now ``felt_inverse.output.figures.study_parts``."""
