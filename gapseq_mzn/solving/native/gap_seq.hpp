// The GAP-SEQ propagator: Algorithm 1 (propagator.hpp) over the right extensions of Algorithm 2.
#pragma once

#include "propagator.hpp"

namespace gapseq {

struct RightExtensions {
  // The empty prefix extends to the whole database.
  static Scanner::Found of_empty_prefix(Scanner& scanner, const Database& sdb, int minsup) {
    scanner.start(sdb);
    for (const Window& sequence : sdb.sequences) scanner.count_all(sdb, sequence);
    return scanner.bucket(sdb, minsup);
  }

  // The prefix whose occurrences end at the sorted events [first, last).
  static Scanner::Found of_prefix(Scanner& scanner, const Database& sdb, const int* first, const int* last,
                                  int minsup) {
    scanner.start(sdb);
    // Ends are sorted, so each window starts where the one before it stopped.
    for (int done = 0; first < last; first++) {
      if (last - first > 8) __builtin_prefetch(&sdb.window[first[8]]);
      if (last - first > 4) __builtin_prefetch(&sdb.item[first[4]]);
      Window window = sdb.window[*first];
      window.begin = std::max(window.begin, done);
      done = window.end;
      scanner.count_all(sdb, window);
    }
    return scanner.bucket(sdb, minsup);
  }
};

using GapSeq = PatternPropagator<RightExtensions>;

}  // namespace gapseq
