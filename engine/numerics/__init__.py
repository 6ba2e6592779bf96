"""Numerical kernels. Private: they take flat arrays of valid points and run with NumPy's warnings off."""
