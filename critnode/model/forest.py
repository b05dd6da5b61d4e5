"""A forest with a root in each tree."""

from dataclasses import dataclass

from critnode.model.network import Network


@dataclass(frozen=True)
class RootedForest:
    """On a graph with cycles, this is a breadth-first spanning forest."""

    roots: list[int]
    #: Every node, parents before their children.
    order: list[int]
    #: Per node; -1 at a root.
    parent: list[int]
    parent_edge: list[int]
    children: list[list[int]]
    depth: list[int]

    @classmethod
    def of(cls, network: Network, first: tuple[int, ...] = ()) -> "RootedForest":
        """Root each tree at its node in `first`, or else at its first node."""
        n = network.n
        forest = cls([], [], [-1] * n, [-1] * n, [[] for _ in range(n)], [-1] * n)
        for root in (*first, *range(n)):
            if forest.depth[root] >= 0:
                continue
            forest.roots.append(root)
            forest.depth[root] = 0
            queue = [root]
            for node in queue:
                for child, edge in network.neighbours[node]:
                    if forest.depth[child] < 0:
                        forest.depth[child] = forest.depth[node] + 1
                        forest.parent[child], forest.parent_edge[child] = node, edge
                        forest.children[node].append(child)
                        queue.append(child)
            forest.order.extend(queue)
        return forest

    def path(self, u: int, v: int) -> list[int] | None:
        """The nodes from `u` to `v`, or None when they lie in different trees."""
        up, down = [u], [v]
        while up[-1] != down[-1]:
            side = up if self.depth[up[-1]] >= self.depth[down[-1]] else down
            if self.parent[side[-1]] < 0:
                return None
            side.append(self.parent[side[-1]])
        return up + down[-2::-1]
