"""Confidence limits and intervals, their coverage, and the propagation of errors."""
