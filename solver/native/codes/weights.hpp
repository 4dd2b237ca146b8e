// Questions that run through the words of a code over F_3, Z_4, F_5 or F_7.
#pragma once

#include "word.hpp"

namespace codes {

// The words with k entries ±1 and zeros elsewhere whose first non-zero entry is +1, ascending.
// Bit 2j stands for +1 in column j, bit 2j + 1 for -1.
std::vector<uint64_t> candidate_rows(const Rows& generator, int m, int k);

// How many words have Hamming weight 0, 1, ..., n.
std::vector<uint64_t> weight_distribution(const Rows& generator, int m, int n);

}  // namespace codes
