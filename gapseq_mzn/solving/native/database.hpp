// A sequence database under one gap constraint, laid out for scanning.
#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <unordered_map>
#include <vector>

namespace gapseq {

// The events that may follow one event: [begin, end), all in sequence sid.
struct Window {
  int begin, end, sid;
};

struct Database {
  std::vector<int> value;  // the model's item for each dense code, rising
  std::vector<int> item;   // each event's dense code
  std::vector<Window> window;
  std::vector<Window> sequences;

  // starts counts from 1, as in MiniZinc.
  Database(const std::vector<int>& items, const std::vector<int>& starts, const std::vector<int>& ticks,
           std::int64_t M, std::int64_t N) {
    std::unordered_map<int, int> code;
    for (int x : items)
      if (code.try_emplace(x).second) value.push_back(x);
    std::sort(value.begin(), value.end());
    for (std::size_t a = 0; a < value.size(); a++) code[value[a]] = a;
    for (int x : items) item.push_back(code[x]);

    for (int sid = 0; sid + 1 < static_cast<int>(starts.size()); sid++) {
      const int first = starts[sid] - 1, stop = starts[sid + 1] - 1;
      if (!std::is_sorted(ticks.begin() + first, ticks.begin() + stop))
        throw std::invalid_argument("gap_seq: ticks must rise within each sequence");
      sequences.push_back({first, stop, sid});
      for (int e = first, begin = first, end = first; e < stop; e++) {
        while (begin < stop && ticks[begin] < ticks[e] + M + 1) begin++;
        while (end < stop && ticks[end] <= ticks[e] + N + 1) end++;
        window.push_back({begin, end, sid});
      }
    }
  }
};

}  // namespace gapseq
