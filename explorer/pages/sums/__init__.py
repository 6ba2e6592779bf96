"""Sampling distributions: the central limit theorem, and its failure."""
