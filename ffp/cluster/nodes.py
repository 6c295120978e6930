"""Which nodes a cluster has, and which have joined or been lost since the last look."""

import ray

from ffp.cluster.reachability import Probe
from ffp.cluster.state import Node


class Nodes:
    def __init__(self) -> None:
        self.all: list[Node] = []
        self._own = ray.get_runtime_context().get_node_id()
        self._probes: dict[str, Probe] = {}

    @property
    def sizes(self) -> list[int]:
        """The cores of each node that is up."""
        return [node.cores for node in self.all if node.alive]

    @property
    def lost(self) -> set[str]:
        return {node.id for node in self.all if not node.alive}

    def look(self) -> list[Node]:
        """Returns those that have come up or gone down. The first look finds none."""
        before = {node.id: node.alive for node in self.all}
        self.all = []
        for each in ray.nodes():
            id_, alive = each["NodeID"], each["Alive"]
            if alive and id_ != self._own:
                probe = Probe(each["NodeManagerAddress"], each["NodeManagerPort"])
                alive = not self._probes.setdefault(id_, probe).is_lost()
            cores = int(each["Resources"].get("CPU", 0))
            self.all.append(Node(id_, each["NodeManagerHostname"], cores, alive))
        return [node for node in self.all if before and node.alive != before.get(node.id, False)]

    def close(self) -> None:
        for probe in self._probes.values():
            probe.close()
