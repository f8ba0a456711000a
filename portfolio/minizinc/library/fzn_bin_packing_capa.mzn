include "portfolio_natives.mzn";

predicate fzn_bin_packing_capa(array [int] of int: c, array [int] of var int: bin, array [int] of int: w) =
  portfolio_bin_capacities(c, portfolio_start(index_set(c)), bin, w);
