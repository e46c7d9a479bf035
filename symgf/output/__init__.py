"""Documents, numeric functions and exported code."""
