// Equations over GF(2) in the signs of a pattern's entries.
#pragma once

#include <array>

#include "base/rows.hpp"

namespace weighing {

// The variables are numbered from 1. Bit 0 is the right side.
template <int Words>
class SignEquations {
 public:
  using Equation = std::array<Word, Words>;
  static void flip(Equation& e, int variable) { e[variable >> 6] ^= Word{1} << (variable & 63); }

  // False if the equation contradicts the earlier ones.
  bool add(Equation e) {
    for (int word = Words - 1; word >= 0; --word)
      while (e[word]) {
        const int top = 64 * word + 63 - __builtin_clzll(e[word]);
        if (top == 0) return false;
        if (!(known_[word] >> (top & 63) & 1)) return flip(known_, top), by_top_[top] = e, true;
        for (int w = 0; w < Words; ++w) e[w] ^= by_top_[top][w];
      }
    return true;
  }

 private:
  Equation known_ = {}, by_top_[64 * Words];
};

}  // namespace weighing
