// Words over Z_m, one byte an entry, and linear algebra over the prime fields.
// The loops have a fixed length so that the compiler turns them into baseline vector code.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

namespace codes {

constexpr int max_length = 32;

using Word = std::array<uint8_t, max_length>;  // zero beyond the code's length
using Rows = std::vector<Word>;
using Multiples = std::array<Word, 7>;

inline Word add(const Word& x, const Word& y, int m) {
  Word sum;
  for (int j = 0; j < max_length; ++j) {
    const uint8_t plain = x[j] + y[j], reduced = plain - uint8_t(m);
    sum[j] = plain < reduced ? plain : reduced;
  }
  return sum;
}

inline Word times(int scalar, const Word& x, int m) {
  Word product{};
  while (scalar--) product = add(product, x, m);
  return product;
}

inline Multiples multiples(const Word& x, int m) {
  Multiples all{};
  for (int a = 1; a < m; ++a) all[a] = add(all[a - 1], x, m);
  return all;
}

inline int weight(const Word& x) {
  uint8_t count = 0;
  for (int j = 0; j < max_length; ++j) count += x[j] != 0;
  return count;
}

inline int dot(const Word& x, const Word& y, int m) {
  int sum = 0;
  for (int j = 0; j < max_length; ++j) sum += x[j] * y[j];
  return sum % m;
}

// The column of the first non-zero entry; max_length for the zero word.
inline int leading(const Word& x) {
  int j = 0;
  while (j < max_length && !x[j]) ++j;
  return j;
}

inline int reciprocal(int a, int p) {
  int b = 1;
  while (a * b % p != 1) ++b;
  return b;
}

// Row-reduces over F_p, taking pivots outside the mask `barred` from the left. Returns their
// columns; the rows without a pivot come last.
inline std::vector<int> eliminate(Rows& rows, int p, uint32_t barred = 0) {
  std::vector<int> pivots;
  pivots.reserve(rows.size());
  for (int j = 0; j < max_length && pivots.size() < rows.size(); ++j) {
    if (barred >> j & 1) continue;
    const auto top = rows.begin() + pivots.size();
    const auto found = std::find_if(top, rows.end(), [j](const Word& x) { return x[j]; });
    if (found == rows.end()) continue;
    std::iter_swap(top, found);
    const Multiples pivot = multiples(times(reciprocal((*top)[j], p), *top, p), p);
    for (Word& x : rows) x = add(x, pivot[x[j] ? p - x[j] : 0], p);
    *top = pivot[1];
    pivots.push_back(j);
  }
  return pivots;
}

// The reduced echelon basis of the span over F_p.
inline Rows echelon(Rows rows, int p) {
  rows.resize(eliminate(rows, p).size());
  return rows;
}

// Visits, up to scalars, each non-zero combination of at most `limit` rows.
template <class Visit>
void combine(const std::vector<Multiples>& rows, int p, int limit, const Visit& visit,
             size_t from = 0, const Word& sum = {}) {
  for (size_t i = from; i < rows.size(); ++i)
    for (int a = 1; a < (from ? p : 2); ++a) {
      const Word x = add(sum, rows[i][a], p);
      visit(x);
      if (limit > 1 && i + 1 < rows.size()) combine(rows, p, limit - 1, visit, i + 1, x);
    }
}

// A subspace of F_p^n that grows one word at a time.
class Span {
 public:
  explicit Span(int p) : p_(p) {}

  size_t dimension() const { return pivots_.size(); }
  bool contains(const Word& x) const { return !weight(remainder(x)); }

  // Whether the space grew.
  bool insert(const Word& x) {
    const Word rest = remainder(x);
    if (!weight(rest)) return false;
    pivots_.push_back(leading(rest));
    basis_.push_back(multiples(times(reciprocal(rest[pivots_.back()], p_), rest, p_), p_));
    return true;
  }

 private:
  Word remainder(Word x) const {
    for (size_t i = 0; i < pivots_.size(); ++i)
      if (const int a = x[pivots_[i]]) x = add(x, basis_[i][p_ - a], p_);
    return x;
  }

  int p_;
  std::vector<int> pivots_;
  std::vector<Multiples> basis_;
};

// A basis of the dual of the F_p-code with this reduced echelon basis.
inline Rows dual(const Rows& basis, int p, int n) {
  uint32_t pivots = 0;
  for (const Word& row : basis) pivots |= 1u << leading(row);
  Rows checks;
  for (int j = 0; j < n; ++j) {
    if (pivots >> j & 1) continue;
    Word check{};
    check[j] = 1;
    for (const Word& row : basis) check[leading(row)] = (p - row[j]) % p;
    checks.push_back(check);
  }
  return checks;
}

}  // namespace codes
