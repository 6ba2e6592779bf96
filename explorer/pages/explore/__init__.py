"""The Explore page, generated from the families' declarations."""
