// Gecode's FlatZinc interpreter, with our propagators registered.
#include <gecode/flatzinc/registry.hh>
#include <iostream>

#include "gap_seq.hpp"
#include "prefix_projection.hpp"
#include "stream.hpp"

namespace gapseq {
namespace fz = Gecode::FlatZinc;

class Options : public fz::FlatZincOptions {
 public:
  Gecode::Driver::IntOption stream{"pattern-stream", "write the patterns to this file descriptor, in binary", -1};

  Options() : FlatZincOptions("fzn-gapseq") { add(stream); }
};

std::vector<int> integers(fz::AST::Node* array) {
  std::vector<int> values;
  for (fz::AST::Node* node : array->getArray()->a) values.push_back(node->getInt());
  return values;
}

// Both predicates start with (P, items, starts, ticks, minsup) and end with the support.
template <class Propagator>
void post_call(fz::FlatZincSpace& space, const fz::ConExpr& call, std::int64_t M, std::int64_t N) {
  const Gecode::IntVarArgs P = space.arg2intvarargs(call[0]);
  const Gecode::IntVar support = space.arg2IntVar(call[call.size() - 1]);
  auto sdb = std::make_shared<const Database>(integers(call[1]), integers(call[2]), integers(call[3]), M, N);
  post<Propagator>(space, P, sdb, call[4]->getInt(), support);
  if (call.ann && call.ann->hasAtom("gapseq_mined"))
    static_cast<MiningSpace&>(space).solution = Gecode::IntVarArray(space, support + P);
}

void post_gap_seq(fz::FlatZincSpace& space, const fz::ConExpr& call, fz::AST::Node*) {
  post_call<GapSeq>(space, call, call[5]->getInt(), call[6]->getInt());
}

void post_prefix_projection(fz::FlatZincSpace& space, const fz::ConExpr& call, fz::AST::Node*) {
  post_call<PrefixProjection>(space, call, 0, std::int64_t{1} << 40);
}

int run(int argc, char** argv) {
  Gecode::Support::Timer timer;
  timer.start();
  Options options;
  options.parse(argc, argv);
  if (argc != 2) throw std::invalid_argument("usage: fzn-gapseq [options] FILE.fzn");

  fz::registry().add("fzn_gap_seq", post_gap_seq);
  fz::registry().add("fzn_prefix_projection", post_prefix_projection);
  fz::Printer printer;
  const auto root = std::make_unique<MiningSpace>();
  if (!fz::parse(argv[1], printer, std::cerr, root.get())) return 1;
  root->createBranchers(printer, root->solveAnnotations(), options, false, std::cerr);
  if (options.stream.value() >= 0) {
    stream_patterns(*root, options, options.stream.value());
  } else {
    root->shrinkArrays(printer);
    root->run(std::cout, printer, options, timer);
  }
  return 0;
}

}  // namespace gapseq

int main(int argc, char** argv) {
  try {
    return gapseq::run(argc, argv);
  } catch (const Gecode::FlatZinc::Error& error) {
    std::cerr << error.toString() << std::endl;
  } catch (const std::exception& error) {
    std::cerr << error.what() << std::endl;
  }
  return 1;
}
