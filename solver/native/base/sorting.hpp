// Sorting a long list of rows, by their digits from the lowest.
#pragma once

#include <algorithm>
#include <memory>
#include <numeric>

#include "rows.hpp"

namespace weighing {

inline void sort_rows(Rows& rows, int n) {
  if (rows.size() < std::size_t(40) * n) return std::sort(rows.begin(), rows.end());
  const int widest = rows.size() < 1 << 14 ? 11 : 14, passes = (2 * n + widest - 1) / widest;
  const int bits = (2 * n + passes - 1) / passes, digits = 1 << bits;
  const auto digit = [=](Row row, int pass) { return int(row >> pass * bits) & (digits - 1); };
  std::vector<std::uint32_t> starts(digits), next(digits);
  for (const Row row : rows) ++next[digit(row, 0)];
  std::unique_ptr<Row[]> spare(new Row[rows.size()]);
  Row *from = rows.data(), *to = spare.get();
  // Each pass counts the digits of the next.
  for (int pass = 0; pass < passes; ++pass, std::swap(from, to)) {
    std::exclusive_scan(next.begin(), next.end(), starts.begin(), std::uint32_t{0});
    std::fill(next.begin(), next.end(), 0);
    const int coming = std::min(pass + 1, passes - 1);
    for (const Row* row = from; row != from + rows.size(); ++row)
      to[starts[digit(*row, pass)]++] = *row, ++next[digit(*row, coming)];
  }
  if (from != rows.data()) std::copy_n(from, rows.size(), rows.data());
}

}  // namespace weighing
