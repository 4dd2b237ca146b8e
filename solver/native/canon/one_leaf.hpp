// Where nauty's search on D(W) ends at once, its result is worked out here, many times faster.
//
// D(W) has two vertices for each line, which -I exchanges. If nauty's target cell is one such pair,
// and refinement from it tells all vertices apart, its tree has one leaf up to sign: that is the
// canonical labelling, and Aut(W) is ±1. The order of the leaf depends on how nauty 2.8 picks its
// target, its next splitting cell and the order of the fragments, so those choices are nauty's.
#pragma once

#include "base/rows.hpp"

namespace weighing {

// A matrix whose lines are in the order of their cells. Side 0 is the columns, and 1 the rows.
struct OrderedLines {
  int n;
  Row lines[2][kMaxOrder];
  Row ends[2];  // of each cell, the negative point of its last line
};

// Gives each side's lines in the order of the leaf, each as the first of its two points. False if
// the search does not end at once, which holds for all members of a class or for none.
bool one_leaf(const OrderedLines& matrix, int* columns, int* rows);

}  // namespace weighing
