// Runs Gecode's DFS and writes the patterns in binary blocks (see ../stream.py), because MiniZinc's
// output pass delivers only a few thousand solutions a second.
#pragma once

#include <chrono>
#include <cstdio>
#include <gecode/flatzinc.hh>

#include "propagator.hpp"

namespace gapseq {

class MiningSpace : public Gecode::FlatZinc::FlatZincSpace {
 public:
  Gecode::IntVarArray solution;  // the support, then P

  MiningSpace() = default;
  MiningSpace(MiningSpace& other) : FlatZincSpace(other) { solution.update(*this, other.solution); }
  Gecode::Space* copy() override { return new MiningSpace(*this); }
};

inline bool same_pattern(const MiningSpace& a, const MiningSpace& b) {
  return std::equal(a.solution.begin(), a.solution.end(), b.solution.begin(),
                    [](Gecode::IntVar x, Gecode::IntVar y) { return x.val() == y.val(); });
}

class PatternStream {
  using Clock = std::chrono::steady_clock;
  std::FILE* out;
  std::vector<std::int32_t> sizes, supports, items;
  Clock::time_point flushed = Clock::now();

  void write(const std::vector<std::int32_t>& values) {
    std::fwrite(values.data(), sizeof(std::int32_t), values.size(), out);
  }

 public:
  explicit PatternStream(int descriptor) : out(fdopen(descriptor, "wb")) {
    if (!out) throw std::runtime_error("cannot open the pattern stream");
  }

  void add(const Gecode::IntVarArray& solution) {
    int j = 1;
    for (; j < solution.size() && solution[j].val() != EMPTY; j++) items.push_back(solution[j].val());
    sizes.push_back(j - 1);
    supports.push_back(solution[0].val());
    if (sizes.size() >= 8192 || Clock::now() - flushed > std::chrono::milliseconds(100)) flush();
  }

  void flush() {
    if (sizes.empty()) return;
    write({static_cast<std::int32_t>(sizes.size()), static_cast<std::int32_t>(items.size())});
    for (auto* part : {&sizes, &supports, &items}) {
      write(*part);
      part->clear();
    }
    if (std::fflush(out) != 0 || std::ferror(out)) throw std::runtime_error("cannot write the pattern stream");
    flushed = Clock::now();
  }
};

inline void stream_patterns(MiningSpace& root, const Gecode::FlatZinc::FlatZincOptions& options, int descriptor) {
  Gecode::Support::Timer timer;
  timer.start();
  if (root.solution.size() == 0 && !root.failed()) throw std::runtime_error("no native propagator was posted");
  const int variables = root.iv.size() + root.bv.size();
  // Nothing prints these, and every clone would copy them.
  root.iv = Gecode::IntVarArray(root, 0);
  root.bv = Gecode::BoolVarArray(root, 0);
  Gecode::StatusStatistics at_root;
  const unsigned propagators = root.status(at_root) == Gecode::SS_FAILED ? 0 : Gecode::PropagatorGroup::all.size(root);

  Gecode::Search::TimeStop deadline(options.time());
  Gecode::Search::Options search;
  search.c_d = 1;  // recomputation would repeat scans, while a clone copies one pointer
  if (options.time() > 0) search.stop = &deadline;
  Gecode::DFS<MiningSpace> engine(&root, search);

  PatternStream stream(descriptor);
  std::uint64_t solutions = 0;
  std::unique_ptr<MiningSpace> previous;
  while (std::unique_ptr<MiningSpace> found{engine.next()}) {
    // Free variables in a user's constraints repeat a pattern; P is searched first, so repeats are adjacent.
    if (previous && same_pattern(*previous, *found)) continue;
    stream.add(found->solution);
    solutions++;
    previous = std::move(found);
  }
  stream.flush();

  const auto statistics = engine.statistics();
  std::cout << (engine.stopped() ? "=====UNKNOWN=====" : solutions ? "==========" : "=====UNSATISFIABLE=====")
            << "\n%%%mzn-stat: solveTime=" << std::fixed << timer.stop() / 1000
            << "\n%%%mzn-stat: solutions=" << solutions
            << "\n%%%mzn-stat: variables=" << variables
            << "\n%%%mzn-stat: propagators=" << propagators
            << "\n%%%mzn-stat: propagations=" << at_root.propagate + statistics.propagate
            << "\n%%%mzn-stat: nodes=" << statistics.node
            << "\n%%%mzn-stat: failures=" << statistics.fail
            << "\n%%%mzn-stat-end" << std::endl;
}

}  // namespace gapseq
