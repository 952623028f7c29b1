% The paper's SDB1 with A..E as 1..5: the patterns in 3 or more sequences under gap[0,1].
include "gap_seq.mzn";

array[int] of int: items = [1,2,3,4,2, 1,3,3,2,1,3,2, 1,4,3,2,5,5,3, 1,1,3,3];
array[int] of int: starts = [1, 6, 13, 20, 24];

array[1..7] of var 0..5: P;
var 0..4: support;

constraint gap_seq(P, items, starts, 3, 0, 1, support);

solve :: int_search(P, input_order, indomain) satisfy;
