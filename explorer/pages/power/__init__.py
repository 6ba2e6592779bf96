"""The power of the classical tests."""
