"""The charts of χ² and its p-value."""
