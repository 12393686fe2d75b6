"""Runs a Ray cluster of two one-CPU nodes on loopback, until its input closes.

`ray start --address` refuses to add a node while Ray is confined to loopback, so this uses Ray's
own helper for local clusters.
"""

import importlib
import os
import sys

from nmsim.runtime.local_ray import ray_environment

os.environ.update(ray_environment())  # before Ray is imported
Cluster = importlib.import_module("ray.cluster_utils").Cluster

node = {"num_cpus": 1, "object_store_memory": 100_000_000, "node_ip_address": "127.0.0.1"}
cluster = Cluster(initialize_head=True, head_node_args=node | {"include_dashboard": False})
try:
    cluster.add_node(**node)
    print(cluster.address, flush=True)
    sys.stdin.read()
finally:
    cluster.shutdown()
