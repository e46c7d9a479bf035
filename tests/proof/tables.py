"""Tables of test cases, one to a line."""

import pytest


def cases(table):
    """The parameters of a test. A line that ends in "# slow" is marked slow."""
    return [
        pytest.param(line.removesuffix(" # slow"), marks=[pytest.mark.slow] * line.endswith(" # slow"))
        for line in table.strip().splitlines()
    ]
