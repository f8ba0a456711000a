include "portfolio_natives.mzn";

predicate fzn_minimum_arg_int(array [int] of var int: x, var int: z) =
  portfolio_arg_min(x, portfolio_start(index_set(x)), z);
