"""Any consistency, localised to the clusters of a tree decomposition (Karakashian, 2013)."""

from typing import Any

__all__ = ["cluster_networks"]


def __getattr__(name: str) -> Any:
    """On first use: a package that imports its modules can deadlock with a thread that imports one of them."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .tree import cluster_networks

    return cluster_networks
