"""The map of relations between the families, and the plane of their shapes."""
