include "portfolio_natives.mzn";

% Two spare nodes form the cycle just when all the others stay out.
predicate fzn_subcircuit(array [int] of var int: x) =
  if length(x) = 0 then true else
    let {
      int: last = max(index_set(x));
      array [1..2] of var last + 1..last + 2: spare;
    } in forall (i in index_set(x)) (x[i] in index_set(x)) /\ portfolio_circuit(array1d(x) ++ spare, min(index_set(x)))
  endif;
