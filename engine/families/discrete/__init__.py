"""Discrete families."""
