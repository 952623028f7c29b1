% The gapseq solver's propagators. Each is a closer match than the portable predicate of the same
% name, whose minsup is optional. So it wins even where a copy of the library lies beside the model,
% which MiniZinc would prefer to a solver's own file.
predicate fzn_gap_seq(array[int] of var int: P, array[int] of int: items, array[int] of int: starts,
                      array[int] of int: ticks, int: minsup, int: M, int: N, var int: support);

predicate fzn_prefix_projection(array[int] of var int: P, array[int] of int: items, array[int] of int: starts,
                                array[int] of int: ticks, int: minsup, var int: support);

predicate fzn_gap_seq_windows(array[int] of var int: P, array[int] of int: items, array[int] of int: starts,
                              array[int] of int: first, array[int] of int: stop, array[int] of int: horizon,
                              int: minsup, var int: support);

% Internal to `mine`: the same, on the file that the solver's -database flag names, which may hold
% windows. The flattener would take about a second for each million events.
% P must also hold the `required` items.
predicate stored_gap_seq(array[int] of var int: P, array[int] of int: required, int: minsup, int: M, int: N,
                         var int: support);

predicate stored_prefix_projection(array[int] of var int: P, array[int] of int: required, int: minsup,
                                   var int: support);
