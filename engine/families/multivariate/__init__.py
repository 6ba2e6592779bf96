"""Families of vectors. They stand outside FAMILIES."""
