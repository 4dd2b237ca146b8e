// Dependencies modulo 2 among the rows, for an even weight, and the rule that chooses among them.
//
// A *tetrad* is four lines whose supports add up to zero. A *d6* is three pairs of lines with the
// same sum, so that any two of the pairs make a tetrad. To order 20, the rows of a matrix have a d6
// or fall into five tetrads, and so do its columns; docs/covers.md has the proof.
//
// The *leading* sets of a matrix are its d6s of rows and of columns, or else its tetrads, with the
// highest score. The score sees the whole matrix, and signed permutations preserve it. A matrix
// *obeys* a seed if that is a leading set of its rows.
#pragma once

#include "cube/rule.hpp"

namespace weighing {

constexpr int kTetrad = 4, kD6 = 6;
constexpr int kMostDependent = 20;  // lines

// The tetrads or the d6s among some lines, each once, with a bit for each of its lines.
std::vector<Lines> dependent_sets(const Row* lines, int count, int size);

// In each column, the sum modulo 2 of a row's entries there and in the next column.
inline Row neighbour_sums(Row row) { return support(row) ^ support(row) >> 2; }

// Whether a row meets evenly each of the tetrads that are the columns 4i to 4i + 3.
inline bool fits_tetrads(Row row) {
  const Row pairs = neighbour_sums(row);
  return !((pairs ^ pairs >> 4) & ~Row{0} / 255);
}

// Whether the supports of some such rows, with those tetrads, add up to another word of weight 2 or
// 4. All those sums are dependencies among the columns, which then have a d6.
bool force_d6(const Row* rows, int count);

class Leading : public Rule {
 public:
  Leading(const Row* seed, int size);

  void bar(const Sight& sight, Word* barred) const override;
  bool leaves(const Cube& cube, const Candidate* solution) const override;
  bool counts(const Cube& cube, const Candidate* solution,
              std::vector<int>& /*meetings*/) const override {
    return !leaves(cube, solution);
  }

  // How many seeds of this size the matrix obeys. A tetrad is a seed once for each way in which the
  // columns fall into tetrads.
  static std::uint64_t seeds_obeyed(const Row* matrix, int n, int size);

 private:
  Rows seed_;
  Lines sum_;  // of each pair of a d6
};

}  // namespace weighing
