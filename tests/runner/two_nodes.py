"""A private two-node Ray cluster on loopback, which obeys lines on its standard input."""

import json
import sys

from ffp.cluster.session import private_ray_settings, private_settings

if __name__ == "__main__":
    with private_ray_settings():
        from ray.cluster_utils import Cluster

        cluster = Cluster()
        try:
            cluster.add_node(num_cpus=1, include_dashboard=False)
            nodes = [cluster.add_node(num_cpus=1)]
            print(json.dumps([cluster.address, private_settings()]), flush=True)
            for line in sys.stdin:
                if line.startswith("add"):
                    nodes.append(cluster.add_node(num_cpus=int(line.split()[1])))
                else:
                    cluster.remove_node(nodes.pop())
                print("done", flush=True)
        finally:
            cluster.shutdown()
