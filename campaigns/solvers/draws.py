"""Random numbers, materials, directions and sources."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

import symgf as sg

_Item = TypeVar("_Item")


class Draw:
    def __init__(self, *seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.uniform = self.random.uniform

    def spread(self, low: float, high: float) -> float:
        """Uniform in the logarithm."""
        return float(np.exp(self.uniform(np.log(low), np.log(high))))

    def mostly(self, usual: tuple[float, float], whole: tuple[float, float]) -> float:
        """From the usual part of a range in two draws of three."""
        return self.spread(*(usual if self.chance(2 / 3) else whole))

    def whole(self, low: int, high: int) -> int:
        return int(self.spread(low, high + 1))

    def chance(self, share: float) -> bool:
        return bool(self.uniform() < share)

    def pick(self, *items: _Item) -> _Item:
        return items[self.random.integers(len(items))]

    def sign(self) -> int:
        return self.pick(-1, 1)

    def unit(self) -> float:
        """A length, in m."""
        return self.pick(1.0, self.spread(1e-9, 1e6))

    def direction(self) -> np.ndarray:
        if self.chance(0.2):
            return np.asarray(self.sign() * np.eye(3)[self.pick(0, 1, 2, 2)] + 0.0)
        vector = self.random.normal(size=3)
        return np.asarray(vector / np.linalg.norm(vector))

    def moment(self) -> np.ndarray:
        return np.asarray(self.random.normal(size=(3, 2)) @ [1, 1j])

    def wave(self, direction: np.ndarray) -> Any:
        return sg.PlaneWave(direction, np.cross(direction, self.moment()))

    def dipole(self, position: np.ndarray) -> Any:
        return self.pick(sg.ElectricDipole, sg.MagneticDipole)(position, self.moment())

    def clear(self) -> tuple[complex, complex]:
        """ε and μ with no loss."""
        return self.pick(1.0, self.spread(1, 12)), self.pick(1.0, 1.0, 1.0, self.spread(0.5, 4))

    def host(self) -> tuple[complex, complex]:
        eps, mu = self.clear()
        return eps * (1 + 1j * self.spread(1e-6, 3)) if self.chance(0.25) else eps, mu

    def material(self, may_be_negative: bool = True) -> tuple[complex, complex]:
        plain, loss = self.mostly((1, 12), (0.01, 100)), 1 + 1j * self.spread(1e-6, 10)
        metal = self.spread(0.3, 100) * (-1 + 1j * self.spread(1e-2, 1))
        magnetic = self.spread(0.3, 20) * self.pick(1, loss)
        negative = (metal, self.spread(0.3, 3) * (-1 + 1j * self.spread(1e-2, 1)))
        return self.pick(
            *[(plain, 1.0), (plain * loss, 1.0)] * 3,
            *[(metal, 1.0), (plain, magnetic)] * 2,
            (1 + 1j * self.spread(1e2, 1e8), 1.0),
            (1 + self.spread(1e-8, 1e-2), 1.0),
            *[negative] * may_be_negative,
        )

    def until(self, make: Callable[[], _Item], is_allowed: Callable[[_Item], Any]) -> _Item:
        while not is_allowed(item := make()):
            pass
        return item
