#include "complement.hpp"

#include <algorithm>
#include <array>

namespace weighing {
namespace {

// A product of two rows is at most n in size, so it vanishes if it does modulo this prime.
constexpr std::int64_t kPrime = 2147483647;

using Residues = std::array<std::int64_t, kMaxOrder>;

std::int64_t inverse(std::int64_t x) {
  std::int64_t power = 1;
  for (std::int64_t e = kPrime - 2; e; e /= 2, x = x * x % kPrime)
    if (e % 2) power = power * x % kPrime;
  return power;
}

class Complement {
 public:
  // Brings the given rows to reduced echelon form.
  Complement(const Rows& given, int n, int k) : n_(n), k_(k), equations_(given.size()) {
    for (std::size_t i = 0; i < given.size(); ++i)
      for (int j = 0; j < n; ++j) equations_[i][j] = (dot(given[i], bit(2 * j)) + kPrime) % kPrime;
    for (int j = 0; j < n; ++j) {
      const auto next = equations_.begin() + long(pivots_.size());
      const auto found = std::find_if(next, equations_.end(), [j](auto& row) { return row[j]; });
      if (found == equations_.end()) {
        free_.push_back(j);
        continue;
      }
      std::iter_swap(next, found);
      const std::int64_t scale = inverse((*next)[j]);
      for (std::int64_t& entry : *next) entry = entry * scale % kPrime;
      for (Residues& row : equations_) {
        const std::int64_t factor = &row == &*next ? 0 : kPrime - row[j];
        for (int l = 0; l < n; ++l) row[l] = (row[l] + factor * (*next)[l]) % kPrime;
      }
      pivots_.push_back(j);
    }
  }

  // The free columns before `filled` have their entries in `row`, and `sums` are its products with
  // the equations.
  void list(std::size_t filled, Row row, const Residues& sums, Rows& out) const {
    if (popcount(row) > k_ || int(filled) - popcount(row) > n_ - k_) return;
    if (filled == free_.size()) return finish(row, sums, out);
    const int j = free_[filled];
    list(filled + 1, row, sums, out);
    for (const int minus : {0, 1}) {
      Residues next = sums;
      for (std::size_t i = 0; i < pivots_.size(); ++i)
        next[i] += minus ? -equations_[i][j] : equations_[i][j];
      list(filled + 1, row | bit(2 * j + minus), next, out);
    }
  }

 private:
  // Each pivot's entry must cancel its sum.
  void finish(Row row, const Residues& sums, Rows& out) const {
    for (std::size_t i = 0; i < pivots_.size(); ++i) {
      const std::int64_t sum = (sums[i] % kPrime + kPrime) % kPrime;
      if (sum > 1 && sum < kPrime - 1) return;
      if (sum) row |= bit(2 * pivots_[i] + (sum == 1));
    }
    if (popcount(row) == k_) out.push_back(row);
  }

  int n_, k_;
  std::vector<Residues> equations_;
  std::vector<int> pivots_, free_;
};

}  // namespace

Rows complement_rows(const Rows& given, int n, int k) {
  Rows rows;
  Complement(given, n, k).list(0, 0, Residues{}, rows);
  return rows;
}

}  // namespace weighing
