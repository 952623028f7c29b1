% The longest pattern that two of these sequences hold under gap[0,1].
include "gap_seq.mzn";
include "pattern_constraints.mzn";

array[1..6] of var 0..4: P;
var 0..3: support;

constraint gap_seq(P, [1,2,3,4, 1,4,2,3,3,4, 2,4], [1, 5, 11, 13], 2, 0, 1, support);

% For the largest area, maximize pattern_size(P) * support.
solve :: int_search(P, input_order, indomain) maximize pattern_size(P);
