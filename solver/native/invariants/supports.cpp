#include "supports.hpp"

#include <algorithm>

#include "base/wide.hpp"

namespace weighing::invariants {
namespace {

// Eight rows and eight columns at a time: byte c of the sum is column c's part.
PlaceSets column_supports(const IntMatrix& W) {
  PlaceSets columns{};
  for (int top = 0; top < W.n; top += 8) {
    for (int left = 0; left < W.n; left += 8) {
      std::uint64_t bytes = 0;
      for (int i = top; i < std::min(top + 8, W.n); ++i) bytes |= W.octet(i, left, 0) << (i - top);
      for (int c = 0; c < 8; ++c) columns[left + c] |= ((bytes >> (8 * c)) & 0xFFU) << top;
    }
  }
  return columns;
}

ALSO_WIDE int largest_meeting(const PlaceSets& lines, int n) {
  int most = 0;
  for (int i = 1; i < n; ++i) {
    for (int j = 0; j < i; ++j) most = std::max(most, __builtin_popcountll(lines[i] & lines[j]));
  }
  return most;
}

}  // namespace

int intersection_number(const IntMatrix& W) {
  PlaceSets rows{};
  for (int i = 0; i < W.n; ++i) rows[i] = W.support(i);
  return std::max(largest_meeting(rows, W.n), largest_meeting(column_supports(W), W.n));
}

}  // namespace weighing::invariants
