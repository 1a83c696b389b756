"""The report and the bulletin."""
