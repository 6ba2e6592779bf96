"""Random parameters for the reference rows."""

import math
import random
from dataclasses import dataclass

BIG = 2**26


@dataclass
class Some:
    """From a slider's range, or (wide) from the whole documented range."""

    rng: random.Random
    wide: bool

    def log_uniform(self, low, high):
        return float(f"{math.exp(self.rng.uniform(math.log(low), math.log(high))):.4g}")

    def pick(self, classroom, *whole):
        return self.log_uniform(*(self.rng.choice(whole) if self.wide else classroom))

    def signed(self, value):
        return self.rng.choice([-1, 1]) * value

    def shape(self):
        return self.pick((0.3, 50), (1e-3, 0.3), (50, 1e5), (1e5, BIG / 2), (1e5, BIG / 2))

    def df(self):
        return self.pick((1, 100), (0.1, 2), (100, 1e5), (1e5, BIG), (1e5, BIG))

    def nc(self):
        return self.pick((0.1, 100), (1e-6, 1), (100, 1e4), (1e4, 1e6), (1e6, BIG / 2))

    def few(self):
        return self.pick((1, 60), (0.5, 2), (60, 1e4))

    def nc2(self):
        return self.pick((0.1, 30), (1e-3, 1), (30, 300))

    def scale(self):
        return self.pick((0.2, 10), (1e-6, 1e6))

    def loc(self):
        return self.signed(self.pick((0.1, 10), (1e-3, 1e4)))

    def count(self):
        return max(1, round(self.pick((2, 200), (200, 1e5), (1e5, BIG))))

    def p(self):
        value = self.pick((0.05, 0.95), (1e-7, 0.5))
        return round(1 - value, 11) if self.wide and self.rng.random() < 0.3 else value

    def interval(self):
        low = self.loc()
        return low, float(f"{low + abs(low) * self.log_uniform(0.1, 10):.6g}")
