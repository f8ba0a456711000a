from ..core.budget import Budget
from ..problem.constraint import Table

def plain_clauses(text: bytes, header_line: int, variables: int, budget: Budget) -> list[Table] | None:
    """Those after the header. None unless each further line is blank, or one clause on the declared variables."""
