"""Iterated greedy: put a few removals back, refill with the best of a few candidates, and keep or undo."""

import math

from critnode.solvers.compiled.types import NONE, Floats, Places
from critnode.solvers.search.kernels.choice import (
    SIZE,
    WORK,
    Choice,
    Limits,
    below,
    exponential,
    flip,
    keep_as_best,
)
from critnode.solvers.search.kernels.distances import Metric, Searches, gain_of, neighbour

#: A step back by this share of the last removal's gain is accepted about a third of the time.
_TEMPERATURE = 0.05


def exchange(
    metric: Metric,
    limits: Limits,
    searches: Searches,
    choice: Choice,
    promise: Floats,
    journal: Places,
    work: int,
) -> float:
    """From a feasible choice; leaves the best in `choice.best`, and returns how much lower its loss is.

    `promise` guesses each element's gain for its share of the limits, and learns from every trial.
    """
    counters, deadline = choice.counters, choice.counters[WORK] + work
    gained = most = 0.0
    keep_as_best(choice)
    while counters[WORK] < deadline and not choice.stop[0]:
        returns = min(counters[SIZE], 1 + below(choice, 3) * below(choice, 2))
        changes, change, last = 0, 0.0, 0.0
        while True:
            returning = changes < returns
            best, best_gain, trials = NONE, 0.0, 1 if returning else 1 + below(choice, 6)
            for trial in range(trials):
                if returning:
                    x = choice.members[below(choice, counters[SIZE])]
                else:
                    barred = journal[0] if returns else NONE
                    x = _candidate(metric, limits, choice, promise, journal, changes, trial, barred, best)
                if x == NONE:
                    continue
                gain = gain_of(metric, searches, choice, x, deadline)
                if math.isnan(gain):
                    return most
                promise[x] = gain / limits.share[x]
                if returning or (gain >= 0 and (best == NONE or promise[x] > promise[best])):
                    best, best_gain = x, gain
            if best == NONE:
                break
            flip(limits, choice, best)
            journal[changes], changes = best, changes + 1
            change, last = change + (-best_gain if returning else best_gain), best_gain
            if gained + change > most:
                most = gained + change
                keep_as_best(choice)
        if change >= -_TEMPERATURE * abs(last) * exponential(choice):
            gained += change
        else:
            for i in range(changes):
                flip(limits, choice, journal[i])
    return most


def _candidate(
    metric: Metric,
    limits: Limits,
    choice: Choice,
    promise: Floats,
    journal: Places,
    changes: int,
    trial: int,
    barred: int,
    leading: int,
) -> int:
    """The most promising of all or of a random sample, or one next to a recent change; NONE if none fits."""
    count, best = len(limits.free_items), NONE
    choice.counters[WORK] += 10
    if trial and changes and not below(choice, 3):
        x = journal[below(choice, changes)]
        for _ in range(1 + below(choice, 2)):
            if x != NONE:
                x = neighbour(metric, x, below(choice, 1 << 30), False)
        if x != NONE and not (limits.free[x] and below(choice, 4)):
            x = neighbour(metric, x, below(choice, 1 << 30), True)
        if x != NONE and x != barred and limits.free[x] and _fits(limits, choice, x):
            return x
    looks = 1 + (count >> below(choice, 8)) if trial else count
    choice.counters[WORK] += looks
    for i in range(looks):
        x = limits.free_items[below(choice, count) if trial else i]
        if (best == NONE or promise[x] > promise[best]) and x != barred and x != leading:
            best = x if _fits(limits, choice, x) else best
    return best


def _fits(limits: Limits, choice: Choice, x: int) -> bool:
    count, fits = len(limits.room), not choice.gone[x]
    for k in range(count):
        fits &= choice.used[k] + limits.usage[count * x + k] <= limits.room[k]
    return fits
