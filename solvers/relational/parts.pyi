from collections.abc import Sequence

from ..structure import Ragged

def connected_parts(scopes: Sequence[Sequence[int]]) -> Ragged:
    """The places of each part's scopes, ascending."""
