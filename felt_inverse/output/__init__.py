"""Maps, figures, the report and exports."""
