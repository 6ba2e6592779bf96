"""Fits and tests on a visitor's own data, or on a classic set."""
