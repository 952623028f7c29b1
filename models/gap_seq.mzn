include "fzn_gap_seq.mzn";

/** The pattern \a P occurs under gap[\a M, \a N] in exactly \a support sequences, and in at least
    \a minsup.

    @param P: one or more items, then 0, the empty item, up to the end
    @param items: all sequences end to end, as positive integers
    @param starts: each sequence's first index in \a items, and then length(items) + 1
    @param ticks: each event's position in its sequence, in rising order; event b may follow
      event a when M + 1 <= ticks[b] - ticks[a] <= N + 1
*/
predicate gap_seq(array[int] of var int: P, array[int] of int: items, array[int] of int: starts,
                  array[int] of int: ticks, int: minsup, int: M, int: N, var int: support) =
  let { array[int] of int: first = array1d(starts) } in
  assert(length(P) > 0, "gap_seq: P is empty") /\
  assert(length(items) = 0 \/ min(items) > 0, "gap_seq: items must be positive") /\
  assert(length(ticks) = length(items), "gap_seq: there must be one tick for each item") /\
  assert(length(first) > 0 /\ first[1] = 1 /\ first[length(first)] = length(items) + 1 /\
         forall(i in 2..length(first))(first[i - 1] <= first[i]),
         "gap_seq: starts must rise from 1 to length(items) + 1") /\
  assert(minsup > 0, "gap_seq: minsup must be at least 1") /\
  assert(0 <= M /\ M <= N, "gap_seq: the gaps must satisfy 0 <= M <= N") /\
  fzn_gap_seq(array1d(P), array1d(items), first, array1d(ticks), minsup, M, N, support);

/** As above, for plain sequences. For no maximum gap, pass length(items) as \a N. */
predicate gap_seq(array[int] of var int: P, array[int] of int: items, array[int] of int: starts,
                  int: minsup, int: M, int: N, var int: support) =
  gap_seq(P, items, starts, [e | e in 1..length(items)], minsup, M, N, support);

/** As above, without the support. */
predicate gap_seq(array[int] of var int: P, array[int] of int: items, array[int] of int: starts,
                  int: minsup, int: M, int: N) =
  let { var 0..length(starts): support } in gap_seq(P, items, starts, minsup, M, N, support);
