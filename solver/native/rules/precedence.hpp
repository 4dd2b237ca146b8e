// The rule that lets a seed leave to other seeds the matrices that hold them.
//
// A *type* belongs to two lines, and is the number of places that they share; for k >= n - 1, where
// that is constant, it belongs to four lines and is |Σ abcd|. The *rank* of r bundled rows is their
// highest type, and then a score. A matrix *obeys* a seed of r rows if none of its rows or columns
// have a higher type, and no r bundled rows have a higher rank. Every matrix or its transpose holds
// a seed that it obeys; docs/covers.md has the proof.
#pragma once

#include <utility>

#include "bundles.hpp"
#include "cube/rule.hpp"

namespace weighing {

class Precedence : public Rule {
 public:
  Precedence(const Row* seed, int depth, int n, int k);

  void bar(const Sight& sight, Word* barred) const override;
  int most_shared() const override { return fours_ || depth_ < 2 ? k_ : rank_.first; }
  bool leaves(const Cube& cube, const Candidate* solution) const override;
  bool counts(const Cube& cube, const Candidate* solution,
              std::vector<int>& meetings) const override;

  // How many sets of `depth` bundled rows the matrix obeys.
  static std::uint64_t seeds_obeyed(const Row* matrix, int n, int k, int depth);

 private:
  using Rank = std::pair<int, std::int64_t>;

  int highest_type(const Row* lines, int count) const;
  std::int64_t score(const Row* rows, int count) const;
  bool typed() const { return depth_ >= (fours_ ? 4 : 2); }
  bool topmost() const;  // whether no lines can have a higher type
  // The best rank among the matrix's bundled sets, and how many have it; none if a type is higher.
  std::pair<Rank, std::uint64_t> best_sets(const Row* matrix) const;

  int n_, k_, depth_;
  bool fours_;
  Bundles bundles_;
  Rank rank_;
};

}  // namespace weighing
