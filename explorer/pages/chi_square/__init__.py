"""The χ² confidence-level charts."""
