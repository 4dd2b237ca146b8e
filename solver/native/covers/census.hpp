// A second listing of a partial pattern's next rows, which counts them, for `verify`.
//
// patterns.cpp solves the parity conditions by elimination. This meets in the middle over the
// blocks of equal columns, and shares with it only the choice of column and the pruning rule.
#pragma once

#include <utility>

#include "base/rows.hpp"

namespace weighing {

struct NextRows {
  int meetings;  // how many rows of every completion lie in the set that is listed
  std::vector<std::pair<Row, std::uint64_t>> rows;  // each with how many are like it
};

NextRows take_census(const Row* rows, int count, int n, int k);

}  // namespace weighing
