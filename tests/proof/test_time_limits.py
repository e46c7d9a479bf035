"""A time limit holds inside a single long call into Arb. Without it, these tests would take minutes."""

import multiprocessing
import os

import mpmath
import pytest
import sympy as sp
from flint import acb, arb

import symgf as sg
from symgf.numerics.balls import time_limit
from symgf.numerics.balls.basics import precision, to_mpmath
from symgf.proof.decide.time_limit import TimeIsUp, within

R, x = sp.Rational, sp.Symbol("x", positive=True)
GAUSS = sp.hyper([1, 1], [2], -x), sp.log(1 + x) / x


@pytest.mark.parametrize(
    "hard",
    [
        sp.hyper([1000, R(2001, 2)], [R(-3001, 3)], sp.exp(sp.I * sp.pi / 3)),
        sp.zeta(R(1, 3), sp.I / 3 - 10**12),
    ],
)
def test_the_limit_ends_the_call_and_the_next_claim_is_decided(hard):
    assert sg.verify(hard, 1, timeout=0.3).reason == "the time limit of 0.3 s ran out"
    assert sg.verify(*GAUSS)


def test_the_process_of_a_call_that_ran_out_is_gone():
    zeta = time_limit.interruptible("zeta")
    within(60, lambda: zeta(acb(100)))
    process = time_limit._idle[os.getpid()][-1]
    with precision(3000), pytest.raises(TimeIsUp):
        within(0.05, lambda: zeta(acb(1) / 3, acb(-(10**12), 0.3)))
    assert process.returncode is not None


def test_a_call_elsewhere_keeps_every_bit_and_the_radius():
    hypgeom = time_limit.interruptible("hypgeom")
    with precision(600), mpmath.workprec(600):
        value = within(60, lambda: hypgeom(acb(-2, 1) / 7, [acb(1), acb(1)], [acb(2)]))
        z = mpmath.mpc(-2, 1) / 7
        assert abs(to_mpmath(value) + mpmath.log(1 - z) / z) < mpmath.mpf(2) ** -580
        wide = within(60, lambda: hypgeom(acb(arb(0.25, 0.01)), [], []))
        assert wide.real.contains(arb(0.259).exp()) and wide.imag.is_zero()
        assert not within(60, lambda: hypgeom(acb(0.5), [acb(1)], [acb(-2)])).is_finite()


def _is_accepted():
    return bool(sg.verify(*GAUSS))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_has_a_process_of_its_own():
    assert _is_accepted()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        theirs = pool.apply_async(_is_accepted)
        assert _is_accepted() and theirs.get(60)
