"""What a table will take, in memory and time, from its boxes and wavenumbers alone."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ....numerics.precision import DOUBLE
from ..solver import PlaneSolver
from .building import plans
from .evaluator import LEAST_ERROR
from .packing import WORDS_PER_TERM, panel_counts, phase_for
from .patches import MARGIN, most_samples
from .regions import BAND, Box, Ranges

# All fitted, to the tables of `campaigns.solvers table`.
# An image at the distance d needs the powers of a wave with this wavenumber times d.
_IMAGE_RATE = 3.5
# The least coefficient that is kept, over the largest and the tolerance.
_ERROR_SHARE = 0.01
# A panel's terms over the product of its powers, by the number of its axes; and its other words.
_FILLING, _OTHER_WORDS = (1, 1.2, 0.9, 0.7), 60
# The seconds for a box with its own path, by the number of its axes; and for each byte. They matter only
# beside those of `automatic`.
_BOX_SECONDS, _BYTE_SECONDS = (0.005, 0.005, 0.008, 0.02), 3e-8
_LEAST_BYTES = 4000


class Cost(NamedTuple):
    nbytes: float
    seconds: float


def forecast(
    solver: PlaneSolver,
    ranges: Ranges,
    rtol: float,
    group: int,
    most_seconds: float = math.inf,
    most_bytes: float = math.inf,
) -> Cost:
    """The count stops once it has passed either limit."""
    total = Cost(_LEAST_BYTES, 0)
    for plan in plans(solver, ranges, group):
        for first in (box for boxes in plan.terms for box in boxes):
            for box in _graded(first, MARGIN * rtol):
                nbytes = 8 * _words(box, rtol, plan.ranges.extent)
                own = _BOX_SECONDS[np.count_nonzero(box.widths)] + _BYTE_SECONDS * nbytes
                total = Cost(total.nbytes + nbytes, total.seconds + own)
                if total.seconds > most_seconds or total.nbytes > most_bytes:
                    return total
    return total


def _graded(first: Box, aim: float) -> Iterator[Box]:
    """The boxes that `Fitter.tree` will sample, if the image is right to the square of the distance."""
    pending = [first]
    while pending:
        if (graded := (box := pending.pop()).graded_cut()) is None:
            yield from [box] * (box.distance > 0)
        elif box.length > math.sqrt(aim) * box.term.static_length / BAND:
            pending += graded[0].halves(*graded[1:3])


def _words(box: Box, rtol: float, extent: float) -> float:
    # Near an image, fewer digits of what is left are needed.
    spared = max(box.term.static_length / box.distance, 1) ** 2 if box.term.has_image else 1
    error, phases = min(_ERROR_SHARE * rtol * spared, 1), _phases(box, -math.log(MARGIN * rtol))
    patches = np.ceil(phases / phase_for(most_samples(rtol), error)).clip(1)
    counts = [_powers(phase, error) for phase in phases / patches]
    panels = patches * panel_counts(box, counts, error, rtol, extent)
    terms = math.prod(_powers(phase, error) for phase in phases / panels)
    return float(panels.prod() * (_OTHER_WORDS + WORDS_PER_TERM * terms * _FILLING[np.count_nonzero(phases)]))


def _powers(phase: float, error: float) -> int:
    return next(count for count in itertools.count(1) if phase_for(count, error) >= phase)


def _phases(box: Box, nepers: float) -> np.ndarray:
    """For each axis, half the radians or nepers by which the waves change. A weak wave counts less."""
    term, k = box.term, box.term.pair.stack.k(DOUBLE)
    paths = term.legs @ box.to_heights
    # [route, field or source, corner]
    lengths = np.maximum(paths @ box.corners, 0)
    if box.is_dark:
        return np.zeros(3)
    # Each layer may carry a wave along, which is evanescent in the layers of lower index.
    fading = np.sqrt(k.real[:, None] ** 2 - term.k**2).real
    between = np.maximum(box.rises - lengths.sum(axis=1), 0)
    rising = np.einsum("jl,rlc->jrc", fading, lengths) + fading.min(axis=1)[:, None, None] * between
    losses = abs(k.imag) * box.bounds[0, 0] + rising.min(axis=(1, 2))
    radial = (abs(k) * (1 - (losses - losses.min()) / nepers)).max()
    vertical = np.maximum(abs(term.k), np.sqrt(abs(radial**2 - term.k**2)))
    widths = box.widths.copy()
    if box.carrier.any():
        # What is left of a wave over its carrier, as far as it lasts.
        is_steep = abs(box.nepers[..., 1:].real).max(axis=0) @ box.widths[1:] > 1
        vertical = np.where(is_steep, np.minimum(vertical, radial**2 / abs(term.k)), vertical)
        widths[1:] /= np.maximum(abs(box.carrier[1:].real) * widths[1:] / -math.log(LEAST_ERROR), 1)
    rates = np.array([radial, *(abs(paths[..., 1:]) * vertical[:, None]).max(axis=(0, 1))])
    if box.frame[0][1] and term.pair.field == term.pair.source:
        # Half of the coordinate lies in each leg.
        rates[1] *= 2
    # The image that is nearest along each axis.
    rises = term.rises @ box.to_heights
    distances = np.maximum(np.hypot(box.bounds[0, 0], np.maximum(box.rises.min(axis=1), 0)), box.distance)
    images = np.append(1 / box.distance, (abs(rises[:, 1:]) / distances[:, None]).max(axis=0))
    return np.asarray(np.hypot(rates, _IMAGE_RATE * images) * widths / 2)
