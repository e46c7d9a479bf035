"""Gauss's rule of 32 nodes on a panel, its null rules, and the window that ends a tail.

A null rule (Lyness 1965) gives 0 for every polynomial below some degree. These two are the last Legendre
coefficients that the nodes resolve.
"""

from ..primitives import Real, exp, log

GAUSS_NODES = 32
# Derived: the second null rule, plus this multiple of the first, gives 0 for log t.
LOG_NULL_SHARE = 2.008655933558846
# A panel whose ends are further from the anchor in this ratio is graded in the logarithm. Fitted for speed.
GRADED_RATIO = 3.5


def gauss_table(j: Real) -> tuple[Real, Real, Real]:
    """The lower half of the nodes t on (0, 1), their weights w, and +-sqrt(w t (1 - t))/2."""
    if j < 1:
        return 0.0013680690752592183, 0.003509305004735048, 0.0010948063289665968
    if j < 2:
        return 0.007194244227365833, 0.008137197365452835, -0.0038118180383085536
    if j < 3:
        return 0.017618872206246784, 0.01269603265463103, 0.007411960187355874
    if j < 4:
        return 0.03254696203113015, 0.017136931456510716, -0.011614665565221805
    if j < 5:
        return 0.05183942211697394, 0.02141794901111334, 0.016222955149727727
    if j < 6:
        return 0.07531619313371501, 0.025499029631188087, -0.021070393071156185
    if j < 7:
        return 0.1027581020160288, 0.029342046739267772, 0.02600626695855636
    if j < 8:
        return 0.13390894062985517, 0.032911111388180925, -0.030890706659946365
    if j < 9:
        return 0.1684778665348924, 0.03617289705442425, 0.03559344174435591
    if j < 10:
        return 0.20614212137961885, 0.039096947893535156, -0.03999412339555974
    if j < 11:
        return 0.2465500455338853, 0.041655962113473374, 0.043983353422084315
    if j < 12:
        return 0.2893243619346823, 0.043826046502201906, -0.047464003570544804
    if j < 13:
        return 0.33406569885893617, 0.045586939347881945, 0.050352594974880656
    if j < 14:
        return 0.38035631887393145, 0.04692219954040228, -0.05258059736728374
    if j < 15:
        return 0.42776401920860174, 0.04781936003963743, 0.05409555624930976
    return 0.4758461671561308, 0.0482700442573639, -0.05486198581824993


def gauss_node(j: Real) -> tuple[Real, Real, Real]:
    """A node, its weight, and its weight in the first null rule."""
    is_lower = 2 * j < GAUSS_NODES
    node, weight, null = gauss_table(j if is_lower else GAUSS_NODES - 1 - j)
    return node if is_lower else 1 - node, weight, null if is_lower else -null


def panel_grading(start: Real, stop: Real) -> Real:
    """The logarithm of the ratio of its ends if the panel is graded, and else 0."""
    return log(stop / start) if 0 < GRADED_RATIO * start < stop else 0


def panel_point(t: Real, start: Real, stop: Real, grading: Real, is_squared: bool) -> tuple[Real, Real]:
    """The distance from the anchor, and its slope in t. Squaring t removes a square root at the anchor."""
    if grading > 0:
        distance = start * exp(grading * t)
        return distance, grading * distance
    if is_squared:
        return stop * t * t, 2 * stop * t
    return start + (stop - start) * t, stop - start


def kaiser_step(t: Real) -> Real:
    """It rises from 0 to 1 on (0, 1), and its slope is Kaiser's window I0(33 sqrt(q)).

    Cut off by it, a wave leaves 1e-14 of its amplitude if 70 radians or more lie in the window. Each power
    of q integrates to a polynomial, and the coefficients are the sums of theirs.
    """
    q = 4 * t * (1 - t)
    series = 3.9762e-15 + q * (5.678e-16 + q * 7.75e-17)
    series = 1.0324364e-12 + q * (1.697372e-13 + q * (2.65963e-14 + q * series))
    series = 1.721328903e-10 + q * (3.29179443e-11 + q * (5.9784246e-12 + q * series))
    series = 1.78210450579e-08 + q * (4.0106315722e-09 + q * (8.537272785e-10 + q * series))
    series = 1.1029120729106e-06 + q * (2.959890035801e-07 + q * (7.47898040264e-08 + q * series))
    series = 3.90865211707065e-05 + q * (1.26961040072959e-05 + q * (3.8629596497494e-06 + q * series))
    series = 0.000756634370714653 + q * (0.0003022898723261183 + q * (0.0001125144278002509 + q * series))
    series = 0.007627614229229543 + q * (0.003806625907603175 + q * (0.0017612877801267803 + q * series))
    series = 0.03865736544934936 + q * (0.024311532262570896 + q * (0.014154550778012769 + q * series))
    series = 0.10002691901604902 + q * (0.07809946265914264 + q * (0.056983523605835015 + q * series))
    series = 0.15277012950531818 + q * (0.13834775452114864 + q * (0.12062208163828823 + q * series))
    series = 0.1850565250479013 + q * (0.17484434020853 + q * (0.16452245769628523 + q * series))
    series = 0.2255829887211445 + q * (0.20945266606303825 + q * (0.1962780018167 + q * series))
    series = 0.3124999990328421 + q * (0.2734374776091976 + q * (0.24609343657323762 + q * series))
    series = 1.0 + q * (0.49999999999984623 + q * (0.3749999999789564 + q * series))
    return 0.5 + (t - 0.5) * series
