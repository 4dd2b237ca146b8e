// The least weight of a linear code over F_p, by information sets (Brouwer and Zimmermann).
#pragma once

#include <functional>
#include <vector>

#include "elimination.hpp"

namespace weighing::invariants {

// `basis` is independent and not empty, and has at most 64 columns more than rows.
//
// Gives 0 if that would take more than `trials` words. `poll` is called often, and may throw.
int least_weight(std::vector<FieldWord> basis, int p, double trials,
                 const std::function<void()>& poll);

}  // namespace weighing::invariants
