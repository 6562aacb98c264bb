"""The Japanese calendar: days, months, eras and hours."""
