"""Constraints and objectives for a problem in Python: `Problem(domains, [table(...)], objective=minimize(...))`."""

from portfolio.solvers import statements as _statements

all_different = _statements.all_different
all_different_lists = _statements.all_different_lists
all_different_matrix = _statements.all_different_matrix
all_equal = _statements.all_equal
bin_packing = _statements.bin_packing
cardinality = _statements.cardinality
channel = _statements.channel
circuit = _statements.circuit
clause = _statements.clause
count = _statements.count
cumulative = _statements.cumulative
element = _statements.element
instantiation = _statements.instantiation
knapsack = _statements.knapsack
lex = _statements.lex
maximize = _statements.maximize
maximum = _statements.maximum
maximum_index = _statements.maximum_index
mdd = _statements.mdd
minimize = _statements.minimize
minimum = _statements.minimum
minimum_index = _statements.minimum_index
n_values = _statements.n_values
no_overlap = _statements.no_overlap
ordered = _statements.ordered
precedence = _statements.precedence
predicate = _statements.predicate
regular = _statements.regular
rule = _statements.rule
sum = _statements.sum
table = _statements.table
