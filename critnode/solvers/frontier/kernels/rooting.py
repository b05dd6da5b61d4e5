"""Roots a forest and numbers it children first."""

from critnode.model.network import Indices


def peel(
    tail: Indices, head: Indices, degree: Indices, edge: Indices, parent: Indices, order: Indices
) -> None:
    """Strip leaves until nothing is left; a leaf's last edge leads to its parent.

    `edge` starts as zeros and gathers the XOR of each node's edges, so no adjacency lists are needed.
    """
    for e in range(len(tail)):
        edge[tail[e]] ^= e
        edge[head[e]] ^= e
    done = 0
    for start in range(len(degree) - 1, -1, -1):
        v = start
        while degree[v] == 1 and v >= start:
            e = edge[v]
            u = tail[e] ^ head[e] ^ v
            parent[v], order[done] = u, v
            done += 1
            degree[v] = 0
            degree[u] -= 1
            edge[u] ^= e
            v = u
    for v in range(len(degree)):
        if parent[v] < 0:
            order[done] = v
            done += 1


def postorder(order: Indices, parent: Indices, size: Indices, place: Indices) -> None:
    """Give each subtree a run of places that ends with its root. `size` starts as ones."""
    for v in order:
        if parent[v] >= 0:
            size[parent[v]] += size[v]
    end = len(order)
    for i in range(len(order) - 1, -1, -1):
        v = order[i]
        u = parent[v]
        if u < 0:
            place[v] = end - 1
            end -= size[v]
        else:
            place[v] = size[u] - 1
            size[u] -= size[v]
        # From here on, size[v] is where the run of v's next child ends.
        size[v] = place[v]


def longest_chain(parent: Indices, children: Indices, chain: Indices) -> int:
    """The most joins that lie between a node and the total. `chain` starts as zeros."""
    longest = roots = 0
    for v in range(len(parent)):
        length = chain[v] + children[v] + 1
        if parent[v] >= 0:
            chain[parent[v]] = max(chain[parent[v]], length)
        else:
            longest, roots = max(longest, length), roots + 1
    return longest + roots
