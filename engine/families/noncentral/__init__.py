"""Noncentral families."""
