// getFreqItems and getAllOcc in one scan: the events that may follow a prefix give its locally
// frequent items, and for each of them the occurrences of the longer prefix.
#pragma once

#include <memory>

#include "database.hpp"

namespace gapseq {

// Never changed once built, so spaces share it.
struct LocallyFrequentItems {
  struct Item {
    int value, support, begin, end;
  };
  std::vector<Item> items;      // by rising value
  std::unique_ptr<int[]> ends;  // an item's occurrences end at the events ends[begin..end)

  const Item* find(int value) const {
    auto at = std::lower_bound(items.begin(), items.end(), value,
                               [](const Item& item, int v) { return item.value < v; });
    return at != items.end() && at->value == value ? &*at : nullptr;
  }
};

// Scratch space for one thread. It keeps nothing from one scan to the next.
class Scanner {
  struct Tally {
    int events = 0, support = 0, last_sid = -1, slot = -1;
  };
  std::vector<Tally> tallies;
  std::vector<int> touched, scanned, frequent;
  int n_touched = 0, n_scanned = 0;

 public:
  using Found = std::shared_ptr<const LocallyFrequentItems>;

  void start(const Database& sdb) {
    if (tallies.size() < sdb.value.size()) {
      tallies.resize(sdb.value.size());
      touched.resize(sdb.value.size() + 1);
    }
    if (scanned.size() < sdb.item.size()) scanned.resize(sdb.item.size());
    n_touched = n_scanned = 0;
  }

  // Free of data-dependent branches: they mispredict too often to pay.
  void count_all(const Database& sdb, Window window) {
    int t = n_touched, s = n_scanned;
    for (int e = window.begin; e < window.end; e++) {
      const int a = sdb.item[e];
      Tally& tally = tallies[a];
      touched[t] = a;
      t += tally.events++ == 0;
      tally.support += tally.last_sid != window.sid;
      tally.last_sid = window.sid;
      scanned[s++] = e;
    }
    n_touched = t, n_scanned = s;
  }

  // Keeps only the first event of each item in the window.
  void count_first(const Database& sdb, Window window) {
    int t = n_touched, s = n_scanned;
    for (int e = window.begin; e < window.end; e++) {
      const int a = sdb.item[e];
      Tally& tally = tallies[a];
      const bool first = tally.last_sid != window.sid;
      touched[t] = a;
      t += tally.events == 0;
      tally.support = tally.events += first;
      tally.last_sid = window.sid;
      scanned[s] = e;
      s += first;
    }
    n_touched = t, n_scanned = s;
  }

  // Null when no item is locally frequent, which is so at most nodes.
  Found bucket(const Database& sdb, int minsup) {
    frequent.clear();
    for (int t = 0; t < n_touched; t++)
      if (tallies[touched[t]].support >= minsup) frequent.push_back(touched[t]);

    std::shared_ptr<LocallyFrequentItems> found;
    if (!frequent.empty()) {
      std::sort(frequent.begin(), frequent.end());
      found = std::make_shared<LocallyFrequentItems>();
      found->items.reserve(frequent.size());
      int size = 0;
      for (int a : frequent) {
        Tally& tally = tallies[a];
        found->items.push_back({sdb.value[a], tally.support, size, size + tally.events});
        tally.slot = size;
        size += tally.events;
      }
      int kept = 0;
      for (int s = 0; s < n_scanned; s++) {
        const int e = scanned[s];
        scanned[kept] = e;
        kept += tallies[sdb.item[e]].slot >= 0;
      }
      found->ends.reset(new int[size]);
      for (int s = 0; s < kept; s++) found->ends[tallies[sdb.item[scanned[s]]].slot++] = scanned[s];
    }
    for (int t = 0; t < n_touched; t++) tallies[touched[t]] = Tally();
    return found;
  }
};

}  // namespace gapseq
