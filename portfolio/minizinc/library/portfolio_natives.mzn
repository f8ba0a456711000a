% What the reader takes beside MiniZinc's own predicates. FlatZinc's arrays start at 1, so first indexes are passed.

function int: portfolio_start(set of int: indexes) = if card(indexes) = 0 then 1 else min(indexes) endif;

% A node that is its own successor stays out. The others, at least two, form one cycle.
predicate portfolio_circuit(array [int] of var int: x, int: start);
predicate portfolio_inverse(array [int] of var int: f, int: f_start, array [int] of var int: g, int: g_start);
predicate portfolio_arg_max(array [int] of var int: x, int: start, var int: index);
predicate portfolio_arg_min(array [int] of var int: x, int: start, var int: index);
predicate portfolio_bin_capacities(array [int] of int: c, int: start, array [int] of var int: bin, array [int] of int: w);
predicate portfolio_bin_loads(array [int] of var int: load, int: start, array [int] of var int: bin, array [int] of int: w);
predicate portfolio_regular(array [int] of var int: x, set of int: S, array [int] of int: d, int: q0, set of int: F);
predicate portfolio_regular_nfa(
  array [int] of var int: x, set of int: S, array [int] of set of int: d, int: q0, set of int: F
);
predicate portfolio_mdd(
  array [int] of var int: x, array [int] of int: from, array [int] of set of int: label, array [int] of int: to
);
