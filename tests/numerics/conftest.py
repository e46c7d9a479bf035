import pytest

from symgf.numerics.precision import DOUBLE, Arithmetic
from tests.numerics.references import LONG_BITS


@pytest.fixture(params=[DOUBLE, Arithmetic(LONG_BITS)], ids=["doubles", "balls"])
def arithmetic(request):
    with request.param.active():
        yield request.param
