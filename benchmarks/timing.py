"""Timing that is fair on a noisy machine: rivals take turns, and each is judged by its best turn."""

import time
from collections.abc import Callable


def best_times(*jobs: Callable[[], object], rounds: int) -> list[float]:
    """The shortest of `rounds` runs of each job, in seconds."""
    best = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def verdict(label: str, measured: float, target: float) -> bool:
    met = measured <= target
    print(f"{'met   ' if met else 'MISSED'} {label}: {measured:.3g} (target: at most {target:g})")
    return met
