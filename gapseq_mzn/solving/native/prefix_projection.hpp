// The Prefix-Projection propagator (Kemmar et al., CP 2015), for patterns with no gap constraint.
#pragma once

#include "propagator.hpp"

namespace gapseq {

// A prefix projects each sequence onto what follows its first occurrence there, so it keeps one end
// for each sequence of its cover.
struct FirstOccurrences {
  static Scanner::Found of_empty_prefix(Scanner& scanner, const Database& sdb, int minsup) {
    scanner.start(sdb);
    for (const Window& sequence : sdb.sequences) scanner.count_first(sdb, sequence);
    return scanner.bucket(sdb, minsup);
  }

  static Scanner::Found of_prefix(Scanner& scanner, const Database& sdb, const int* first, const int* last,
                                  int minsup) {
    scanner.start(sdb);
    for (; first < last; first++) scanner.count_first(sdb, sdb.window[*first]);
    return scanner.bucket(sdb, minsup);
  }
};

using PrefixProjection = PatternPropagator<FirstOccurrences>;

}  // namespace gapseq
