"""Any consistency, localised to the clusters of a tree decomposition (Karakashian, 2013)."""

from .tree import cluster_networks

__all__ = ["cluster_networks"]
