"""The normal form, distributions, sampling, hints, `Verdict` and `Derivation`."""
