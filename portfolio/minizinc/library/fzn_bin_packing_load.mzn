include "portfolio_natives.mzn";

predicate fzn_bin_packing_load(array [int] of var int: load, array [int] of var int: bin, array [int] of int: w) =
  portfolio_bin_loads(load, portfolio_start(index_set(load)), bin, w);
