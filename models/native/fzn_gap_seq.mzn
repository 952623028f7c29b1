% No body: only the gapseq solver runs this, as a Gecode propagator.
predicate fzn_gap_seq(array[int] of var int: P, array[int] of int: items, array[int] of int: starts,
                      array[int] of int: ticks, int: minsup, int: M, int: N, var int: support);
