% Three jobs pass through three machines, each job in its own order. Finish as early as possible.
include "disjunctive.mzn";

array [1..3, 1..3] of int: machine = [| 1, 2, 3 | 1, 3, 2 | 2, 3, 1 |];
array [1..3, 1..3] of int: duration = [| 3, 2, 2 | 2, 1, 4 | 4, 3, 1 |];
array [1..3, 1..3] of var 0..sum(duration): start;
var 0..sum(duration): finish;

constraint forall (job in 1..3, step in 1..2) (start[job, step] + duration[job, step] <= start[job, step + 1]);
constraint forall (job in 1..3) (start[job, 3] + duration[job, 3] <= finish);
constraint forall (m in 1..3) (
  disjunctive(
    [start[job, step] | job, step in 1..3 where machine[job, step] = m],
    [duration[job, step] | job, step in 1..3 where machine[job, step] = m]
  )
);

solve :: int_search(start, smallest, indomain_min) minimize finish;
