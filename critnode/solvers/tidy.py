"""Puts back every removal that does not lower the objective."""

import numpy as np

from critnode.model.evaluation import Residual
from critnode.model.network import Indices


def tidy(residual: Residual) -> Residual:
    """The same or a better value, with no removal that could be put back for free."""
    instance = residual.instance
    if instance.maximise:
        return residual
    chosen = residual.removed[~instance.forced[residual.removed]]
    # The dearest go back first, which saves the most.
    doubtful = sorted(_doubtful(residual, chosen), key=lambda x: -instance.weight[x])
    if not doubtful:
        return residual
    if instance.product_costs:
        return _by_masses(residual, doubtful)
    while True:
        before = residual
        for element in doubtful:
            if residual.gone[element]:
                trial = Residual(instance, residual.removed[residual.removed != element])
                if trial.cost <= residual.cost:
                    residual = trial
        # Only under a lower distance bound can one return make another free.
        if residual is before or not instance.min_distance:
            return residual


def _doubtful(residual: Residual, chosen: Indices) -> list[int]:
    """The chosen elements, without those whose return would plainly join two neighbours that count."""
    instance, gone = residual.instance, residual.gone
    network, n = instance.network, instance.network.n
    if instance.pairs is not None or instance.min_distance:
        return chosen.tolist()
    tail, head = network.tail, network.head
    counts = (instance.mass[tail] > 0) & (instance.mass[head] > 0)
    if instance.max_distance is not None:
        counts &= instance.length <= instance.max_distance
    needed = np.zeros_like(gone)
    needed[tail[counts & ~gone[head] & ~gone[n:]]] = True
    needed[head[counts & ~gone[tail] & ~gone[n:]]] = True
    needed[n:] = counts & (residual.piece[tail] != residual.piece[head])
    return chosen[~needed[chosen]].tolist()


def _by_masses(residual: Residual, doubtful: list[int]) -> Residual:
    """A return is free when it joins at most one part that has any mass."""
    instance, gone = residual.instance, residual.gone.copy()
    network, n = instance.network, instance.network.n
    piece, has_mass = residual.piece, residual.piece_mass > 0
    leader: dict[int, int] = {}

    def find(node: int) -> int:
        part = int(piece[node])
        while part in leader:
            leader[part] = leader.get(leader[part], leader[part])
            part = leader[part]
        return part

    suspect = np.zeros_like(gone)
    suspect[doubtful] = True
    around: dict[int, list[int]] = {element: [] for element in doubtful}
    for near, far in ((network.tail, network.head), (network.head, network.tail)):
        for edge in np.flatnonzero((suspect[near] & ~gone[n:]) | suspect[n:]).tolist():
            around[n + edge if suspect[n + edge] else int(near[edge])].append(int(far[edge]))

    for element in doubtful:
        parts = {find(node) for node in around[element] if not gone[node]}
        massive = sum(bool(has_mass[part]) for part in parts)
        if element < n:
            parts.add(find(element))
            massive += bool(instance.mass[element])
        if massive <= 1:
            gone[element] = False
            first, *others = parts
            leader.update(dict.fromkeys(others, first))
            has_mass[first] = massive > 0
    return Residual(instance, np.flatnonzero(gone))
