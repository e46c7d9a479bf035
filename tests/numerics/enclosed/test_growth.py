"""The form of a function of large t must hold its value at every later t."""

import pytest
from flint import acb, arb

from symgf.numerics.enclosed import (
    LINEAR,
    LOG,
    AsymptoticTerm,
    BoundStartsLater,
    NoTailBound,
    TailCalculus,
    converges,
    single_term,
)
from symgf.numerics.enclosed.growth import LOG_LOG

START = 64


class Forms:
    """The operations on forms, under the names of those on numbers."""

    def __init__(self, start=START):
        self._calculus = calculus = TailCalculus(arb(start))
        self.t, self.add, self.mul, self.exp = (
            single_term(acb(1), {LOG: acb(1)}),
            calculus.add,
            calculus.mul,
            calculus.exp,
        )

    def number(self, value):
        return single_term(acb(value))

    def power(self, form, exponent):
        return self._calculus.power(form, acb(exponent), lambda: 1)

    def log(self, form):
        return self._calculus.log(form, lambda: 1)


class Numbers:
    number, mul, exp, log, power = map(staticmethod, (acb, acb.__mul__, acb.exp, acb.log, acb.__pow__))

    def __init__(self, t):
        self.t = acb(t)

    def add(self, *terms):
        return sum(terms)


def wave(o, rate):
    return o.exp(o.mul(o.number(rate), o.t))


def shifted(o, by):
    return o.add(o.t, o.number(by))


def value_at(form, t):
    def basis(r, logs):
        return t.log().log() if (r, logs) == LOG_LOG else t**r * t.log() ** logs

    exponents = [
        sum((rate * basis(*key) for key, rate in term.growth.items()), acb(0)) for term in form.terms
    ]
    return sum(term.amplitude * exponent.exp() for term, exponent in zip(form.terms, exponents, strict=True))


FUNCTIONS = {
    "a root": lambda o: o.power(o.add(o.mul(o.t, o.t), o.number(3 - 2j)), 0.5),
    "a root on its cut": lambda o: o.power(o.mul(o.number(-1), shifted(o, 5)), 0.5),
    "a damped wave over t": lambda o: o.mul(wave(o, -0.25 + 2j), o.power(shifted(o, -7), -1.5)),
    "a logarithm": lambda o: o.power(o.log(shifted(o, 9)), -2),
    "t to the t": lambda o: o.exp(o.mul(o.number(-1), o.mul(o.t, o.log(shifted(o, 1))))),
    "a divisor that oscillates": lambda o: o.power(o.add(o.number(3), wave(o, 1j), wave(o, -1j)), -1),
    "a root with zeros": lambda o: o.power(o.add(wave(o, 1j), wave(o, -1j)), 0.5),
    "a double exponential": lambda o: o.exp(o.mul(o.number(-1), wave(o, 0.0625))),
    "a wave of a wave": lambda o: o.exp(wave(o, 1j)),
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_form_holds_the_function(name):
    form = FUNCTIONS[name](Forms())
    for t in (START, 65.3, 171.9, 2000.7):
        held = value_at(form, arb(t))
        assert held.is_finite() and held.overlaps(FUNCTIONS[name](Numbers(t)))


def test_exact_terms_cancel():
    o = Forms()
    assert (
        o.add(o.mul(shifted(o, 1), shifted(o, -1)), o.number(1), o.mul(o.number(-1), o.mul(o.t, o.t))).terms
        == ()
    )


def test_what_has_no_bound_says_whether_it_will():
    o = Forms()
    with pytest.raises(BoundStartsLater):
        o.power(shifted(o, -100), -1)
    with pytest.raises(NoTailBound):
        o.power(o.add(o.number(1), wave(o, 1j)), -1)


def test_for_whole_t_frequencies_a_turn_apart_are_one():
    first, second = (single_term(acb(sign), {LINEAR: acb(0, sign * arb.pi())}) for sign in (1, -1))
    assert TailCalculus(arb(START), is_whole=True).add(first, second).terms == ()
    assert len(TailCalculus(arb(START)).add(first, second).terms) == 2


def test_the_bound_of_a_tail():
    cube, bound = [AsymptoticTerm(acb(2), {LOG: acb(-3)})], TailCalculus(arb(START), is_whole=True).tail
    assert 1 < bound(cube) / (2 * arb(3).zeta(START)) < 1.02
    assert not bound([AsymptoticTerm(acb(1), {LOG: acb(-1)})]).is_finite()
    # This one still rises at the start.
    assert not bound([AsymptoticTerm(acb(1), {LOG: acb(9), LINEAR: acb(-0.1)})]).is_finite()


@pytest.mark.parametrize(
    ("growth", "as_sum", "as_integral"),
    [
        ({LOG: -1}, False, False),
        ({LOG: -1, LOG_LOG: -1}, False, False),
        ({LOG: -1, LOG_LOG: -2}, True, True),
        ({LOG: -1 + 1j}, False, False),
        ({LOG: 9, LINEAR: -1e-9}, True, True),
        ({LINEAR: 1j}, False, False),
        ({LINEAR: 1j, LOG: -0.1}, True, True),
        ({(2.0, 0.0): 1j}, False, True),
        ({(0.5, 0.0): 1j, LOG: -0.4}, False, False),
        ({(0.5, 0.0): 1j, LOG: -0.6}, True, True),
    ],
)
def test_convergence(growth, as_sum, as_integral):
    term = AsymptoticTerm(acb(1), {basis: acb(rate) for basis, rate in growth.items()})
    assert (converges(term, is_sum=True), converges(term, is_sum=False)) == (as_sum, as_integral)
