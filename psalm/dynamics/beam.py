"""A uniform Euler-Bernoulli beam, pinned at both ends, under periodic loads. Its modes are sin(nπx/L).

Each mode's amplitude q obeys q̈ + 2ζωq̇ + (ω² + tension × (nπ/L)² / mass per length − spin²) q = load.
"""

from dataclasses import dataclass

import numpy as np

from psalm.algebra.reals import Floats

MODES = 25
"""Enough that the bending stress, whose series falls as 1/n³, is within 0.01%."""

_STATIONS = np.linspace(0, 1, 41)[1:-1]


@dataclass(frozen=True)
class Beam:
    length: float
    stiffness: float  # EI
    mass_per_length: float
    section_modulus: float
    damping: float

    @property
    def wavenumbers(self) -> Floats:
        return np.arange(1, MODES + 1) * np.pi / self.length

    @property
    def frequencies(self) -> Floats:
        """Radians a second."""
        return np.asarray(self.wavenumbers**2 * np.sqrt(self.stiffness / self.mass_per_length))

    def modal_loads(self, at_start: Floats, at_end: Floats) -> Floats:
        """Shape (modes, steps), from the sideways acceleration of the two ends, which is linear between them."""
        orders = np.arange(1, MODES + 1)[:, None]
        return np.asarray(-2 / (orders * np.pi) * (at_start - (-1.0) ** orders * at_end))

    def steady_amplitudes(self, loads: Floats, speed: float) -> Floats:
        """Each mode over one cycle of `speed` radians a second, harmonic by harmonic, with no tension or spin."""
        harmonics = np.fft.rfft(loads)
        forcing, natural = speed * np.arange(harmonics.shape[1]), self.frequencies[:, None]
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.fft.irfft(
                harmonics / (natural**2 - forcing**2 + 2j * self.damping * natural * forcing), loads.shape[1]
            )

    def peaks(self, amplitudes: Floats) -> tuple[Floats, Floats]:
        """At each step, the greatest deflection along the beam and the greatest bending stress."""
        shapes = np.sin(np.outer(_STATIONS * self.length, self.wavenumbers))
        moments = self.stiffness * (shapes * self.wavenumbers**2) @ amplitudes
        return np.abs(shapes @ amplitudes).max(axis=0), np.abs(moments).max(axis=0) / self.section_modulus

    def growth(self, mode: int, tension: Floats, spin: Floats, speeds: Floats) -> Floats:
        """The log of the factor by which a free vibration grows in one cycle, at each speed. Above 0 is unstable.

        `tension` and `spin` have shape (steps, speeds).
        """
        natural, periods = self.frequencies[mode], 2 * np.pi / speeds
        stiffness = (
            natural**2 * (1 - self.damping**2) + tension * self.wavenumbers[mode] ** 2 / self.mass_per_length - spin**2
        )
        return np.asarray(floquet_growth(stiffness, periods) - self.damping * natural * periods)


def floquet_growth(stiffness: Floats, periods: Floats) -> Floats:
    """For ü + stiffness(t) u = 0, the log of the larger Floquet multiplier. `stiffness` is (steps, cases).

    It is held constant within each step, where the solution is then exact however fast it oscillates.
    """
    step, count = periods / len(stiffness), len(periods)
    position, velocity = np.array([np.ones(count), np.zeros(count)]), np.array([np.zeros(count), np.ones(count)])
    shrunk = np.zeros(count)
    squares = stiffness * step**2
    turns, buckled = np.sqrt(np.abs(squares)) + 1e-300, squares < 0
    cosines, sines, swells = np.cos(turns), np.sin(turns), np.minimum(turns[buckled], 30)
    cosines[buckled], sines[buckled] = np.cosh(swells), np.sinh(swells)
    for square, cosine, sine, swelling in zip(
        squares, cosines, sines / turns, np.asarray(buckled.any(axis=1)), strict=True
    ):
        position, velocity = cosine * position + sine * velocity, cosine * velocity - square * sine * position
        if swelling:  # a buckled beam's solution would overflow, so its size is kept as a logarithm
            size = np.maximum(np.abs(position).max(axis=0) * 1e-50, 1)
            position, velocity, shrunk = position / size, velocity / size, shrunk + np.log(size)
    return np.asarray(np.arccosh(np.maximum(np.abs(position[0] + velocity[1]) / 2, 1)) + shrunk)
