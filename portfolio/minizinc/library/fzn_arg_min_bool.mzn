include "portfolio_natives.mzn";

predicate fzn_minimum_arg_bool(array [int] of var bool: x, var int: z) =
  portfolio_arg_min([bool2int(each) | each in x], portfolio_start(index_set(x)), z);
