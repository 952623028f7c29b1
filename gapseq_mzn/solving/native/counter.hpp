// getFreqItems: counts, for each item, the sequences whose windows hold it.
#pragma once

#include <cstring>

#include "scanner.hpp"

namespace gapseq {

// Scratch space for one thread. Windows are short and uneven, so a loop over each would mispredict its
// end: they are copied in fixed strides into one buffer, and counted there without a branch.
class Counter {
  static constexpr int BUFFER = 1024;

  // A stamp numbers a sequence of a scan, and only rises. Counts start from the scan's first stamp,
  // `base`, so those of earlier scans are too low to matter and need no clearing.
  std::vector<int> counts, last_stamps;
  int stamp = 0, base = 0;
  int items[BUFFER + STRIDE], stamps[BUFFER + STRIDE];
  std::vector<int> frequent, ranks;

  // Returns the highest count.
  int count_buffer(int size, int threshold, int best) {
    int *const count_of = counts.data(), *const stamp_of = last_stamps.data();
    const int floor = base;
    for (int i = 0; i < size; i++) {
      const int a = items[i], now = stamps[i];
      const int before = std::max(count_of[a], floor), count = before + (stamp_of[a] != now);
      count_of[a] = count, stamp_of[a] = now;
      best = std::max(best, count);
      if (__builtin_expect(before + count == 2 * threshold - 1, 0)) frequent.push_back(a);
    }
    return best;
  }

 public:
  static Counter& of_this_thread() {
    static thread_local Counter counter;
    return counter;
  }

  // window(0..n) lie in `sequences` sequences, in order, and do not overlap. It is called in that order.
  template <class WindowAt>
  std::vector<Item> frequent_items(const std::vector<int>& value, const int* item, int n, WindowAt window,
                                   int sequences, int minsup) {
    if (counts.size() < value.size() || stamp > (1 << 29) - sequences) {
      counts.assign(std::max(counts.size(), value.size()), 0);
      last_stamps = counts;
      ranks.assign(counts.size(), -1);
      stamp = 0;
    }
    for (int a : frequent) ranks[a] = -1;
    frequent.clear();
    if (sequences < minsup) return {};
    base = stamp;
    stamp += sequences;

    const int threshold = base + minsup, last = stamp;
    int best = base, now = base, sid = -1, size = 0;
    for (int i = 0; i < n;) {
      // Most scans find nothing, and show it early: no item can catch up in the sequences that are left.
      const int hopeless = last - (threshold - best) + 1;
      if (now > hopeless) return {};
      for (const int pause = hopeless + 2 + minsup / 8; i < n && now <= pause; i++) {
        const Window w = window(i);
        now += w.sid != sid;
        sid = w.sid;
        int e = w.begin;
        do {
          std::memcpy(items + size, item + e, STRIDE * sizeof(int));
          for (int k = 0; k < STRIDE; k++) stamps[size + k] = now;
          size += std::min(w.end - e, STRIDE);
          if (size >= BUFFER) best = count_buffer(size, threshold, best), size = 0;
        } while ((e += STRIDE) < w.end);
      }
      best = count_buffer(size, threshold, best), size = 0;
    }

    std::sort(frequent.begin(), frequent.end());
    std::vector<Item> found;
    found.reserve(frequent.size());
    for (int a : frequent) {
      ranks[a] = found.size();
      found.push_back({value[a], a, counts[a] - base});
    }
    return found;
  }

  // For each code, its place among the items that the last scan found, or -1.
  const int* rank() const { return ranks.data(); }
};

// For scanners that keep one occurrence in each sequence: calls keep(slot, event, window) for the first
// event of each found item in each window, and gives every item its slots.
template <class WindowAt, class Keep>
void first_occurrences(std::vector<Item>& found, const int* rank, const int* item, int n, WindowAt window,
                       Keep keep) {
  int slots = 0;
  for (Item& each : found) each.begin = each.end = slots, slots += each.support;
  std::vector<int> seen_in(found.size(), -1);
  for (int i = 0; i < n; i++) {
    const Window w = window(i);
    for (int e = w.begin; e < w.end; e++) {
      const int r = rank[item[e]];
      if (r >= 0 && seen_in[r] != i) seen_in[r] = i, keep(found[r].end++, e, w);
    }
  }
}

inline int total_support(const std::vector<Item>& found) {
  return std::accumulate(found.begin(), found.end(), 0, [](int sum, const Item& x) { return sum + x.support; });
}

}  // namespace gapseq
