"""The benchmarks' Hopf points, from their characteristic equations in closed form."""
import math
from collections.abc import Callable


def bisect(f: Callable[[float], float], low: float, high: float) -> float:
    rising = f(high) > 0
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (low, middle) if (f(middle) > 0) == rising else (middle, high)
    return low


def beretta_breda(m: float = 7) -> list[float]:
    def excess(tau: float) -> float:
        r = 1 + m / tau
        omega = bisect(lambda w: math.atan(2 * w) + m * math.atan(w / r) - math.pi, 0, 100)
        gain = math.log(700) - m * math.log1p(tau / m) - 1
        return gain - math.hypot(1, 2 * omega) * math.pow(math.hypot(1, omega / r), m)
    return [bisect(excess, 0.5, 2.26), bisect(excess, 2.26, 6)]


def blowflies(mu: float = 2) -> list[float]:
    return [math.exp(1 - 1 / math.cos(bisect(lambda w: w + mu * math.tan(w), math.pi / 2 + 1e-9, math.pi)))]


def reactor(heat: float = 17, cooling: float = 3) -> list[float]:
    """The trace vanishes where heat x^2 - (heat + cooling + 1) x + cooling + 2 = 0."""
    half = (heat + cooling + 1) / (2 * heat)
    spread = math.sqrt(half * half - (cooling + 2) / heat)
    return [x / (1 - x) * math.exp(-heat * x / (1 + cooling)) for x in (half - spread, half + spread)]


def diffusive_mode(mode: int, cells: int, diffusivity: float) -> float:
    """The r at which lambda + damping + r (1 + lambda / 4)^-4 has an imaginary root."""
    damping = diffusivity * (2 * cells * math.sin(mode * math.pi / (2 * cells))) ** 2
    omega = bisect(lambda w: math.atan2(w, damping) + 4 * math.atan(w / 4) - math.pi, 1e-9, 100)
    return math.hypot(omega, damping) * (1 + (omega / 4) ** 2) ** 2
