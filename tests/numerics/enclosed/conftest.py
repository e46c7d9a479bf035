import pytest

from symgf.numerics.balls import precision


@pytest.fixture(autouse=True)
def working_precision():
    with precision(320):
        yield
