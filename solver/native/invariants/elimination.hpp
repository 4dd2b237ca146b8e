// Gaussian elimination modulo a prime power p^e, which gives ranks, the Smith form and codes.
#pragma once

#include <vector>

#include "square.hpp"

namespace weighing::invariants {

constexpr int kLargestModulus = 127;

using FieldWord = std::vector<std::uint8_t>;

// The inverse of a unit modulo q.
int inverse(int unit, int q);

// Entry v, for v < e, counts the elementary divisors that p divides exactly v times.
//
// If `torsion` is given, it gets a basis of the torsion code: the words c over F_p for which
// p^(e-1) c lies in the rows' span modulo p^e. The two codes have the same least weight.
std::vector<int> valuations(const IntMatrix& W, int p, int e,
                            std::vector<FieldWord>* torsion = nullptr);

int rank(const IntMatrix& W, int p);

}  // namespace weighing::invariants
