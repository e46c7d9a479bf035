"""The bundled derivations. Each module has one `Derivation`, named `paper`."""
