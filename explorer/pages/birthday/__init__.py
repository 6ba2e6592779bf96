"""The birthday page."""
