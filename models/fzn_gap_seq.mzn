% gap_seq in plain MiniZinc. Every variable follows from P, so there is nothing else to search.

% The first index in from..to whose value is at least least, or to + 1.
function int: gap_seq_bisect(array[int] of int: sorted, int: from, int: to, int: least) =
  if from > to then from else
    let { int: middle = (from + to) div 2 } in
    if sorted[middle] < least then gap_seq_bisect(sorted, middle + 1, to, least)
    else gap_seq_bisect(sorted, from, middle - 1, least) endif
  endif;

predicate fzn_gap_seq(array[int] of var int: P, array[int] of int: items, array[int] of int: starts,
                      array[int] of int: ticks, int: minsup, int: M, int: N, var int: support) =
  let {
    int: L = length(P);
    int: n = length(items);
    set of int: EVENT = 1..n;
    set of int: ITEM = array2set(items);
    array[int] of int: sid = [i | i in 1..length(starts) - 1, e in starts[i]..starts[i + 1] - 1];

    % Event e may follow the events earliest[e]..latest[e].
    array[int] of int: earliest = [gap_seq_bisect(ticks, starts[sid[e]], e, ticks[e] - N - 1) | e in EVENT];
    array[int] of int: latest = [gap_seq_bisect(ticks, starts[sid[e]], e, ticks[e] - M) - 1 | e in EVENT];

    % Reach[j, e]: e lies in a right extension of P[1..j-1]. End[j, e]: an occurrence of P[1..j] ends at e.
    array[1..L, EVENT] of var bool: Reach;
    array[1..L, EVENT] of var bool: End =
      array2d(1..L, EVENT, [Reach[j, e] /\ P[j] = items[e] | j in 1..L, e in EVENT]);

    % A run is the events of one item in one sequence: by_item[runs[r]..runs[r + 1] - 1].
    array[int] of int: by_item = sort_by([e | e in EVENT], [items[e] * n + e | e in EVENT]);
    array[int] of int: runs = [k | k in EVENT where if k = 1 then true else
      items[by_item[k]] != items[by_item[k - 1]] \/ sid[by_item[k]] != sid[by_item[k - 1]] endif] ++ [n + 1];
    int: R = length(runs) - 1;
    array[int] of int: run_item = [items[by_item[runs[r]]] | r in 1..R];
  } in
  forall(j in 1..L)(P[j] in ITEM union {0}) /\
  P[1] != 0 /\
  forall(j in 2..L - 1)(P[j] = 0 -> P[j + 1] = 0) /\

  forall(e in EVENT)(Reach[1, e]) /\
  forall(j in 2..L, e in EVENT)(
    % A window that only grows reuses the one before it, which keeps "no gap" linear in size.
    if e > 1 /\ earliest[e] = earliest[max(1, e - 1)] /\ latest[max(1, e - 1)] > earliest[e] then
      Reach[j, e] = exists([Reach[j, e - 1]] ++ [End[j - 1, q] | q in latest[e - 1] + 1..latest[e]])
    else
      Reach[j, e] = exists(q in earliest[e]..latest[e])(End[j - 1, q])
    endif) /\

  % Only a locally frequent item may extend a prefix, and the last item gives the support.
  forall(x in ITEM)(
    let { set of int: RUN = gap_seq_bisect(run_item, 1, R, x)..gap_seq_bisect(run_item, 1, R, x + 1) - 1 } in
    forall(j in 1..L)(
      let { var int: local_support = sum(r in RUN)(exists(k in runs[r]..runs[r + 1] - 1)(Reach[j, by_item[k]])) } in
      (P[j] = x -> local_support >= minsup) /\
      (P[j] = x /\ if j < L then P[j + 1] = 0 else true endif -> support = local_support)));
