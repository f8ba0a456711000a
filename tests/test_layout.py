"""The fronts, and the copy on which import-linter checks the layers."""

import pytest
from installed_tree import imports_of

import portfolio


def test_a_kernel_is_reduced_to_its_imports():
    kernel = """cimport cython
from ..core.state cimport (
    State,
)
cdef class Filter:
    # We import nothing here.
    def run(self):
        from ..errors import UsageError
"""
    expected = "import cython\nfrom ..core.state import (\n    State,\n)\nfrom ..errors import UsageError\n"
    assert imports_of(kernel) == expected


@pytest.mark.parametrize("front", [portfolio, portfolio.solvers, portfolio.features, portfolio.models])
def test_every_public_name_can_be_imported(front):
    names = {}
    exec(f"from {front.__name__} import *", names)
    assert set(front.__all__) <= set(names)
