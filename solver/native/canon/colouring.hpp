// Colours of a matrix's lines that permutations and negations of lines preserve, and their
// refinement. Colours are hashes: a collision weakens a colouring, but it stays invariant.
#pragma once

#include "base/rows.hpp"

namespace weighing {

using Hash = std::uint32_t;

template <class Hashes>
__attribute__((always_inline)) inline void stir(Hashes& x) {
  x = (x ^ x >> 16) * 0x9e3779b1u + 0x7f4a7c15u;
  x ^= x >> 15;
}

// Negating a line keeps its `even` colour and negates its `odd` one. So a non-zero odd colour
// tells a line from its negative.
struct alignas(64) LineColours {
  Hash even[kMaxOrder], odd[kMaxOrder];
  bool has_sign(int j) const { return odd[j] << 1; }
  bool negative(int j) const { return odd[j] >> 31; }
};

struct Colours {
  LineColours rows, columns;
  int alike[kMaxOrder];  // per column: how many have its even colour
  bool discrete;         // the columns are told apart, and from their negatives
};

void transpose(const Row* rows, int count, int n, Row* columns);

// After a round of refinement: whether it told no more apart than `known`, which it updates.
// Fills in `alike` and `discrete`, and counts the columns' distinct even colours.
bool is_stable(Colours& colours, int n, bool signs, int& known, int& cells);

// Gives one point a colour of its own.
void individualise(LineColours& columns, int point, bool signs);

class Refiner {
 public:
  // Without `signs` the rows hold no -1, and negation is no symmetry.
  Refiner(const Row* rows, int count, int n, bool signs);

  // The first refinement, which also uses invariants of pairs and quadruples of lines. The
  // `quick` colours are for forms that may change between releases.
  void start(Colours& colours, bool quick = false);

  // Gives one point a colour of its own, and refines.
  void single_out(Colours& colours, int point) const;

 private:
  struct alignas(64) Table {
    Hash of[kMaxOrder][kMaxOrder];
  };

  int refine(Colours& colours) const;

  const Row* rows_;
  Row columns_[kMaxOrder];
  const int count_, n_;
  const bool signs_;
  Table by_row_, by_column_;  // the entries
  Table weights_;             // an invariant of each pair of columns
};

}  // namespace weighing
