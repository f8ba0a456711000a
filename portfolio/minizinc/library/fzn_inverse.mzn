include "portfolio_natives.mzn";

predicate fzn_inverse(array [int] of var int: f, array [int] of var int: invf) =
  portfolio_inverse(f, portfolio_start(index_set(f)), invf, portfolio_start(index_set(invf)));
