"""Fitted approximations. Written by `symgf.output.fit_generator`: do not edit."""

from .primitives import Number, Real, is_complex


def k0_fit(w: Number) -> tuple[Number, Number]:
    """K0 over its leading term, as 1 - sum c/(w + t), and the derivative of that."""
    if is_complex(w):
        height = w.imag * w.imag
        gap = w.real + 12.359167218072393
        inverse = 1 / (gap * gap + height)
        term = 1.998272575911856e-11 * inverse
        first = term
        first_moment = term * gap
        second = term * inverse
        second_moment = term * inverse * gap
        gap = w.real + 9.622636312737239
        inverse = 1 / (gap * gap + height)
        term = 3.0812434823397314e-09 * inverse
        first = first + term
        first_moment = first_moment + term * gap
        second = second + term * inverse
        second_moment = second_moment + term * inverse * gap
        gap = w.real + 7.686824311417511
        inverse = 1 / (gap * gap + height)
        term = 1.1143866929257091e-07 * inverse
        first = first + term
        first_moment = first_moment + term * gap
        second = second + term * inverse
        second_moment = second_moment + term * inverse * gap
        gap = w.real + 6.177872601436208
        inverse = 1 / (gap * gap + height)
        term = 1.8175051533548171e-06 * inverse
        first = first + term
        first_moment = first_moment + term * gap
        second = second + term * inverse
        second_moment = second_moment + term * inverse * gap
        gap = w.real + 4.951477954778
        inverse = 1 / (gap * gap + height)
        term = 1.7319554007149958e-05 * inverse
        first = first + term
        first_moment = first_moment + term * gap
        second = second + term * inverse
        second_moment = second_moment + term * inverse * gap
        gap = w.real + 3.933433468026972
        inverse = 1 / (gap * gap + height)
        term = 0.00011027484117176848 * inverse
        first = first + term
        first_moment = first_moment + term * gap
        second = second + term * inverse
        second_moment = second_moment + term * inverse * gap
        gap = w.real + 3.079696231442847
        inverse = 1 / (gap * gap + height)
        term = 0.0005077214457175243 * inverse
        first = first + term
        first_moment = first_moment + term * gap
        second = second + term * inverse
        second_moment = second_moment + term * inverse * gap
        gap = w.real + 2.3617708274842975
        inverse = 1 / (gap * gap + height)
        term = 0.0017765676585593327 * inverse
        first = first + term
        first_moment = first_moment + term * gap
        second = second + term * inverse
        second_moment = second_moment + term * inverse * gap
        gap = w.real + 1.7601567460134093
        inverse = 1 / (gap * gap + height)
        term = 0.004876569637914964 * inverse
        first = first + term
        first_moment = first_moment + term * gap
        second = second + term * inverse
        second_moment = second_moment + term * inverse * gap
        gap = w.real + 1.2610027228600968
        inverse = 1 / (gap * gap + height)
        term = 0.010699860016276331 * inverse
        first = first + term
        first_moment = first_moment + term * gap
        second = second + term * inverse
        second_moment = second_moment + term * inverse * gap
        gap = w.real + 0.8542327330692253
        inverse = 1 / (gap * gap + height)
        term = 0.018903653715037255 * inverse
        first = first + term
        first_moment = first_moment + term * gap
        second = second + term * inverse
        second_moment = second_moment + term * inverse * gap
        gap = w.real + 0.5324158787045148
        inverse = 1 / (gap * gap + height)
        term = 0.026719074534946412 * inverse
        first = first + term
        first_moment = first_moment + term * gap
        second = second + term * inverse
        second_moment = second_moment + term * inverse * gap
        gap = w.real + 0.2900315075993798
        inverse = 1 / (gap * gap + height)
        term = 0.029322499654979545 * inverse
        first = first + term
        first_moment = first_moment + term * gap
        second = second + term * inverse
        second_moment = second_moment + term * inverse * gap
        gap = w.real + 0.12292639175084678
        inverse = 1 / (gap * gap + height)
        term = 0.02287652621817701 * inverse
        first = first + term
        first_moment = first_moment + term * gap
        second = second + term * inverse
        second_moment = second_moment + term * inverse * gap
        gap = w.real + 0.027749133283107852
        inverse = 1 / (gap * gap + height)
        term = 0.009188000678163818 * inverse
        first = first + term
        first_moment = first_moment + term * gap
        second = second + term * inverse
        second_moment = second_moment + term * inverse * gap
        slope = first - 2 * w.imag * (w.imag * second) - 2j * (w.imag * second_moment)
        return 1 - first_moment + 1j * (w.imag * first), slope
    term = 1 / (w + 12.359167218072393)
    value = 1.998272575911856e-11 * term
    slope = 1.998272575911856e-11 * term * term
    term = 1 / (w + 9.622636312737239)
    value = value + 3.0812434823397314e-09 * term
    slope = slope + 3.0812434823397314e-09 * term * term
    term = 1 / (w + 7.686824311417511)
    value = value + 1.1143866929257091e-07 * term
    slope = slope + 1.1143866929257091e-07 * term * term
    term = 1 / (w + 6.177872601436208)
    value = value + 1.8175051533548171e-06 * term
    slope = slope + 1.8175051533548171e-06 * term * term
    term = 1 / (w + 4.951477954778)
    value = value + 1.7319554007149958e-05 * term
    slope = slope + 1.7319554007149958e-05 * term * term
    term = 1 / (w + 3.933433468026972)
    value = value + 0.00011027484117176848 * term
    slope = slope + 0.00011027484117176848 * term * term
    term = 1 / (w + 3.079696231442847)
    value = value + 0.0005077214457175243 * term
    slope = slope + 0.0005077214457175243 * term * term
    term = 1 / (w + 2.3617708274842975)
    value = value + 0.0017765676585593327 * term
    slope = slope + 0.0017765676585593327 * term * term
    term = 1 / (w + 1.7601567460134093)
    value = value + 0.004876569637914964 * term
    slope = slope + 0.004876569637914964 * term * term
    term = 1 / (w + 1.2610027228600968)
    value = value + 0.010699860016276331 * term
    slope = slope + 0.010699860016276331 * term * term
    term = 1 / (w + 0.8542327330692253)
    value = value + 0.018903653715037255 * term
    slope = slope + 0.018903653715037255 * term * term
    term = 1 / (w + 0.5324158787045148)
    value = value + 0.026719074534946412 * term
    slope = slope + 0.026719074534946412 * term * term
    term = 1 / (w + 0.2900315075993798)
    value = value + 0.029322499654979545 * term
    slope = slope + 0.029322499654979545 * term * term
    term = 1 / (w + 0.12292639175084678)
    value = value + 0.02287652621817701 * term
    slope = slope + 0.02287652621817701 * term * term
    term = 1 / (w + 0.027749133283107852)
    value = value + 0.009188000678163818 * term
    slope = slope + 0.009188000678163818 * term * term
    return 1 - value, slope


def j0_near_fit(t: Real) -> Real:
    """(J0 - 1)/x**2 at t = x**2/32 - 1."""
    square = t * t
    even = -2.5826482664823345e-10 + square * -4.013146955742735e-13
    even = -9.017421400368428e-08 + square * even
    even = -1.5153271721373431e-05 + square * even
    even = -0.0010317406967228675 + square * even
    even = -0.021452268647181808 + square * even
    even = -0.07915440204760084 + square * even
    even = -0.02981782297313082 + square * even
    odd = 1.0910646845558117e-11 + square * 1.2872003179273387e-14
    odd = 5.244551265366286e-09 + square * odd
    odd = 1.2924616450179044e-06 + square * odd
    odd = 0.00014196824013296 + square * odd
    odd = 0.005593892214459901 + square * odd
    odd = 0.053901626807923125 + square * odd
    odd = 0.058889736951126356 + square * odd
    return even + t * odd


def j1_near_fit(t: Real) -> Real:
    """J1/x at t = x**2/32 - 1."""
    square = t * t
    even = 6.43119017895857e-09 + square * 1.1658971884036515e-11
    even = 1.8684526037182737e-06 + square * even
    even = 0.00024949458135972767 + square * even
    even = 0.012456814392263375 + square * even
    even = 0.15858376432721838 + square * even
    even = 0.15151665143806636 + square * even
    even = -0.05814382795599107 + square * even
    odd = -2.943016833829492e-10 + square * -4.0037632815796753e-13
    odd = -1.196708182234105e-07 + square * odd
    odd = -2.404574866003479e-05 + square * odd
    odd = -0.0020290394945704573 + square * odd
    odd = -0.05474581821284725 + square * odd
    odd = -0.2595948652859303 + square * odd
    odd = 0.08105866038589796 + square * odd
    return even + t * odd


def j2_near_fit(t: Real) -> Real:
    """J2/x**2 at t = 2 (x/2.5)**2 - 1."""
    square = t * t
    even = 1.7945791610284502e-09 + square * 2.2084947146180378e-13
    even = 4.81661806307599e-06 + square * even
    even = 0.002713372436608461 + square * even
    even = 0.09546653382569784 + square * even
    odd = -2.2450491189529622e-11 + square * -1.7531734661672714e-15
    odd = -1.090520067816139e-07 + square * odd
    odd = -0.00014517477552381103 + square * odd
    odd = -0.026669991474847783 + square * odd
    return even + t * odd


def p0_far_fit(t: Real) -> Real:
    """Hankel's P of order 0 at t = 128/x**2 - 1."""
    square = t * t
    even = 4.674986189266031e-12 + square * 3.4522133160706755e-13
    even = 1.5506348898107537e-10 + square * even
    even = 1.2803747958820875e-08 + square * even
    even = 6.13741608125692e-06 + square * even
    even = 0.9994572757882519 + square * even
    odd = -1.0238327024264009e-12 + square * -9.956789357075715e-14
    odd = -2.490341621088381e-11 + square * odd
    odd = -1.212113319927827e-09 + square * odd
    odd = -2.052744819908975e-07 + square * odd
    odd = -0.000536367319212998 + square * odd
    return even + t * odd


def q0_far_fit(t: Real) -> Real:
    """Hankel's x Q of order 0 at t = 128/x**2 - 1."""
    square = t * t
    even = -2.7923981952762326e-11 + square * -2.4959955008932025e-12
    even = -7.580593880943547e-10 + square * even
    even = -4.5349625953814164e-08 + square * even
    even = -1.1817110670086365e-05 + square * even
    even = -0.12444091103610802 + square * even
    odd = 6.607770877051606e-12 + square * 7.660588700004678e-13
    odd = 1.3641381507528205e-10 + square * odd
    odd = 5.146189381541954e-09 + square * odd
    odd = 5.684971918787548e-07 + square * odd
    odd = 0.0005466519279474679 + square * odd
    return even + t * odd


def p1_far_fit(t: Real) -> Real:
    """Hankel's P of order 1 at t = 128/x**2 - 1."""
    square = t * t
    even = -5.072230977922283e-12 + square * -3.6942891113569033e-13
    even = -1.7137215568191013e-10 + square * even
    even = -1.4708498675907175e-08 + square * even
    even = -7.959694699656698e-06 + square * even
    even = 1.0009070262780821 + square * even
    odd = 1.104039648785332e-12 + square * 1.0611465423215105e-13
    odd = 2.722599260495964e-11 + square * odd
    odd = 1.360300632416571e-09 + square * odd
    odd = 2.4536766267949663e-07 + square * odd
    odd = 0.0008988049416705508 + square * odd
    return even + t * odd


def q1_far_fit(t: Real) -> Real:
    """Hankel's x Q of order 1 at t = 128/x**2 - 1."""
    square = t * t
    even = 3.017315972619892e-11 + square * 2.6631204358691402e-12
    even = 8.320596653849234e-10 + square * even
    even = 5.1360951418540506e-08 + square * even
    even = 1.4569614819268144e-05 + square * even
    even = 0.3742149922195917 + square * even
    odd = -7.101699032519032e-12 + square * -8.143505271269731e-13
    odd = -1.4835480609458966e-10 + square * odd
    odd = -5.7208462898679e-09 + square * odd
    odd = -6.633568600166279e-07 + square * odd
    odd = -0.0007697167057643086 + square * odd
    return even + t * odd


def gamma_odd_fit(t: Real) -> Real:
    """Temme's Gamma1(mu) at t = 8 mu**2 - 1."""
    square = t * t
    even = 5.5556642285830915e-08 + square * -4.340464327543307e-12
    even = 0.0006173624820439731 + square * even
    even = -0.5713200422589904 + square * even
    odd = 5.884767600787744e-10 + square * -2.355375353586125e-15
    odd = -1.388324345247594e-05 + square * odd
    odd = 0.006526923331866358 + square * odd
    return even + t * odd


def gamma_even_fit(t: Real) -> Real:
    """Temme's Gamma2(mu) at t = 8 mu**2 - 1."""
    square = t * t
    even = -2.650007867326587e-07 + square * -5.4476085253873205e-12
    even = 0.0025441192792029902 + square * even
    even = 0.9205983333878486 + square * even
    odd = 3.87712063347336e-09 + square * -9.563965492968997e-14
    odd = -1.9891793092047754e-05 + square * odd
    odd = -0.07683792442311572 + square * odd
    return even + t * odd
