// Algorithm 1 of the paper. Extensions says which events may follow a prefix.
#pragma once

#include <gecode/int.hh>

#include "scanner.hpp"

namespace gapseq {

constexpr int EMPTY = 0;

template <class Extensions>
class PatternPropagator : public Gecode::Propagator {
  using View = Gecode::Int::IntView;

  Gecode::ViewArray<View> future;  // P without its assigned prefix; only future[0] is subscribed to
  View support;
  std::shared_ptr<const Database> sdb;
  Scanner::Found locally_frequent;  // of the prefix
  int prefix_support = 0;           // 0 while the prefix is empty

  static Scanner& scanner() {
    static thread_local Scanner instance;
    return instance;
  }

  // The pattern ends with the prefix.
  Gecode::ExecStatus finish(Gecode::Space& home) {
    for (View x : future) GECODE_ME_CHECK(x.eq(home, EMPTY));
    GECODE_ME_CHECK(support.eq(home, prefix_support));
    return home.ES_SUBSUMED(*this);
  }

  // Leaves the next variable the locally frequent items, and the empty item if the pattern may end here.
  Gecode::ModEvent filter_next(Gecode::Space& home) {
    Gecode::Region region;
    int* values = region.alloc<int>(locally_frequent->items.size() + 1);
    int n = 0;
    if (support.in(prefix_support)) values[n++] = EMPTY;
    for (const auto& item : locally_frequent->items)
      if (item.support >= support.min()) values[n++] = item.value;
    Gecode::Iter::Values::Array allowed(values, n);
    return future[0].inter_v(home, allowed, false);
  }

 public:
  PatternPropagator(Gecode::Home home, Gecode::ViewArray<View>& P, View support, std::shared_ptr<const Database> sdb)
      : Propagator(home), future(P), support(support), sdb(sdb),
        locally_frequent(Extensions::of_empty_prefix(scanner(), *sdb, support.min())) {
    home.notice(*this, Gecode::AP_DISPOSE);
    future[0].subscribe(home, *this, Gecode::Int::PC_INT_VAL);
    support.subscribe(home, *this, Gecode::Int::PC_INT_BND);
  }

  PatternPropagator(Gecode::Space& home, PatternPropagator& other)
      : Propagator(home, other), sdb(other.sdb), locally_frequent(other.locally_frequent),
        prefix_support(other.prefix_support) {
    future.update(home, other.future);
    support.update(home, other.support);
  }

  Gecode::ExecStatus propagate(Gecode::Space& home, const Gecode::ModEventDelta&) override {
    while (locally_frequent) {
      if (!future[0].assigned()) GECODE_ME_CHECK(filter_next(home));
      if (!future[0].assigned()) return Gecode::ES_FIX;
      if (future[0].val() == EMPTY) break;

      const auto* item = locally_frequent->find(future[0].val());
      if (!item) return Gecode::ES_FAILED;
      prefix_support = item->support;
      GECODE_ME_CHECK(support.lq(home, prefix_support));
      if (future.size() == 1) {
        future.size(0);
        break;
      }
      future.drop_fst(1);
      future[0].subscribe(home, *this, Gecode::Int::PC_INT_VAL, false);
      const int* ends = locally_frequent->ends.get();
      locally_frequent =
          Extensions::of_prefix(scanner(), *sdb, ends + item->begin, ends + item->end, support.min());
    }
    return finish(home);
  }

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) PatternPropagator(home, *this); }

  // High, so that cheaper constraints can fail a node before its scan.
  Gecode::PropCost cost(const Gecode::Space&, const Gecode::ModEventDelta&) const override {
    return Gecode::PropCost::crazy(Gecode::PropCost::HI, future.size());
  }

  void reschedule(Gecode::Space& home) override { support.reschedule(home, *this, Gecode::Int::PC_INT_BND); }

  std::size_t dispose(Gecode::Space& home) override {
    home.ignore(*this, Gecode::AP_DISPOSE);
    if (future.size() > 0) future[0].cancel(home, *this, Gecode::Int::PC_INT_VAL);
    support.cancel(home, *this, Gecode::Int::PC_INT_BND);
    // Gecode runs no destructor.
    sdb.reset();
    locally_frequent.reset();
    Propagator::dispose(home);
    return sizeof(*this);
  }
};

template <class Propagator>
void post(Gecode::Home home, const Gecode::IntVarArgs& P, std::shared_ptr<const Database> sdb,
          int minsup, Gecode::IntVar support) {
  GECODE_POST;
  // A support of at least 1 also rules out the empty pattern.
  GECODE_ME_FAIL(Gecode::Int::IntView(support).gq(home, std::max(minsup, 1)));
  Gecode::ViewArray<Gecode::Int::IntView> views(home, P);
  new (home) Propagator(home, views, support, std::move(sdb));
}

}  // namespace gapseq
