include "portfolio_natives.mzn";

predicate fzn_maximum_arg_int(array [int] of var int: x, var int: z) =
  portfolio_arg_max(x, portfolio_start(index_set(x)), z);
