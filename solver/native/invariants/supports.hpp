// Invariants of the pattern of zeros.
#pragma once

#include "square.hpp"

namespace weighing::invariants {

// The most places in which two rows, or two columns, are both nonzero.
int intersection_number(const IntMatrix& W);

}  // namespace weighing::invariants
