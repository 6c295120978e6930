"""A private Ray node of one core on a test host: node.py ITS_ADDRESS HEAD_ADDRESS:PORT"""

import os
import signal
import sys

from ffp.cluster.session import private_ray_settings, private_settings

if __name__ == "__main__":
    address, head = sys.argv[1:]
    private_settings()["RAY_AUTH_TOKEN"] = os.environ["RAY_AUTH_TOKEN"]
    with private_ray_settings():
        from ray._private.node import Node
        from ray._private.parameter import RayParams

        head_address, _, port = head.partition(":")
        role = {"gcs_address": head}
        if address == head_address:
            role = {"gcs_server_port": int(port), "include_dashboard": False, "no_monitor": True}
        sizes = {"num_cpus": 1, "num_gpus": 0, "object_store_memory": 2 * 10**8}
        node = Node(
            RayParams(node_ip_address=address, **sizes, **role), head=address == head_address
        )
        print("up", flush=True)
        signal.pause()
