"""A random campaign for each solver. See docs/trust.md."""
