// The rows that are orthogonal to nearly n given ones.
//
// Beside n - d independent rows they lie in a space of dimension d, so their entries in d suitable
// columns settle all the others.
#pragma once

#include "base/rows.hpp"

namespace weighing {

// Gives every row of weight k that is orthogonal to the given ones, with both of its signs. It
// tries 3^d ways to fill those columns, or 2^d if k = n.
Rows complement_rows(const Rows& given, int n, int k);

}  // namespace weighing
