"""Distributions that are made of others. docs/formulas.md is the manual."""
