"""One small back end for each language. Each prints the same typed routines."""
