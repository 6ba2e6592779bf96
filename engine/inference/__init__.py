"""From data to conclusions: fits, intervals, tests and power."""
