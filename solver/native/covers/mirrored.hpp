// The patterns that |W| can be if Wᵀ = ±W, from the binary codes that hold them.
//
// Such a pattern N is symmetric, and N² = kI modulo 2. So M = N + kI has M² = 0 modulo 2: its rows,
// and so its columns, lie in a maximal self-orthogonal binary code. The rows in an information set
// of that code settle all the others.
#pragma once

#include <functional>

#include "canon/labelling.hpp"

namespace weighing {

struct Mirrored {
  int n, k;
  int sign;  // the s with Wᵀ = sW
  bool zero_diagonal;
};

// Under the permutations that move rows and columns alike.
Labelling label_mirrored(const Row* pattern, int n);

// False if the signs have no solution modulo 2.
bool has_signs(const Mirrored& kind, const Row* pattern);

// A pattern, which stands for `images` / `ties` labelled ones in the code.
using VisitPattern = std::function<void(const Row* pattern, Word images, Word ties)>;

// A share of a search. One past the last has only the first levels, which all of them go through.
struct Share {
  int part, parts;
  double most_nodes;  // std::bad_alloc is thrown rather than visit more
};

// Visits some member of each class of the code's patterns under its group. The code is given by a
// basis of 0/1 rows, of dimension at most 16.
void list_mirrored(const Mirrored& kind, const Rows& basis, const std::vector<Perm>& generators,
                   const Share& share, const VisitPattern& visit);

}  // namespace weighing
