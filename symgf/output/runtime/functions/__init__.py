"""The special functions that are neither Bessel's, Ferrers' nor Γ. Generated code calls them by name."""
