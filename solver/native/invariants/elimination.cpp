#include "elimination.hpp"

#include <algorithm>
#include <utility>

namespace weighing::invariants {
namespace {

// Sums stay unreduced: at most 64 products of two residues.
using UnreducedRow = std::array<std::uint32_t, kLargestOrder>;

// The remainder by a multiplication (Lemire, Kaser and Kurz); exact for every sum that occurs.
class Modulus {
 public:
  explicit Modulus(int q) : q_(q), reciprocal_(0xFFFFFFFFU / q_ + 1) {}
  std::uint32_t operator()(std::uint32_t x) const {
    const std::uint32_t fraction = reciprocal_ * x;
    return static_cast<std::uint32_t>((std::uint64_t{fraction} * q_) >> 32);
  }

 private:
  std::uint32_t q_, reciprocal_;
};

// Clears the pivot's column in the rows below it, whose entry there is a unit modulo q.
void clear_below(std::vector<UnreducedRow>& rows, int top, int column, int q) {
  const int n = static_cast<int>(rows.size());
  const Modulus mod(q);
  UnreducedRow pivot{};
  for (int j = 0; j < n; ++j) pivot[j] = mod(rows[top][j]);
  const std::uint32_t cancelling = q - inverse(static_cast<int>(pivot[column]), q);
  for (int i = top + 1; i < n; ++i) {
    const std::uint32_t factor = mod(mod(rows[i][column]) * cancelling);
    if (factor == 0) continue;
    for (int j = 0; j < n; ++j) rows[i][j] += factor * pivot[j];
  }
}

// Takes every pivot that is a unit from the rows from `top` on; gives the first row left over.
int take_units(std::vector<UnreducedRow>& rows, int top, int p, int q) {
  const int n = static_cast<int>(rows.size());
  const Modulus residue(p);
  for (int column = 0; column < n && top < n; ++column) {
    int i = top;
    while (i < n && residue(rows[i][column]) == 0) ++i;
    if (i == n) continue;
    std::swap(rows[top], rows[i]);
    clear_below(rows, top++, column, q);
  }
  return top;
}

// Rows as the sets of their 1s and of their -1s.
int ternary_rank(const IntMatrix& W) {
  PlaceSets plus{};
  PlaceSets minus{};
  for (int i = 0; i < W.n; ++i) {
    minus[i] = W.negatives(i);
    plus[i] = W.support(i) ^ minus[i];
  }
  int found = 0;
  for (int i = 0; i < W.n; ++i) {
    const PlaceSet support = plus[i] | minus[i];
    if (support == 0) continue;
    ++found;
    const int column = __builtin_ctzll(support);
    if (((minus[i] >> column) & 1U) != 0) std::swap(plus[i], minus[i]);
    const PlaceSet ones = plus[i];
    const PlaceSet twos = minus[i];
    for (int j = i + 1; j < W.n; ++j) {
      const PlaceSet subtract = -((plus[j] >> column) & 1U);
      const PlaceSet add = -((minus[j] >> column) & 1U);
      const PlaceSet up = (ones & add) | (twos & subtract);
      const PlaceSet down = (twos & add) | (ones & subtract);
      const PlaceSet differ = (plus[j] | down) ^ (minus[j] | up);
      const PlaceSet sum_plus = (minus[j] | down) ^ differ;
      minus[j] = (plus[j] | up) ^ differ;
      plus[j] = sum_plus;
    }
  }
  return found;
}

}  // namespace

int inverse(int unit, int q) {
  int x = 1;
  for (int product = unit; product != 1; ++x) product += product + unit < q ? unit : unit - q;
  return x;
}

std::vector<int> valuations(const IntMatrix& W, int p, int e, std::vector<FieldWord>* torsion) {
  int q = 1;
  for (int v = 0; v < e; ++v) q *= p;
  std::vector<UnreducedRow> rows(W.n);
  for (int i = 0; i < W.n; ++i) {
    for (int j = 0; j < W.n; ++j) rows[i][j] = q + W.entries[i * W.n + j];
  }
  std::vector<int> counts;
  int top = 0;
  for (; q > 1; q /= p) {
    const int rest = take_units(rows, top, p, q);
    counts.push_back(rest - top);
    top = rest;
    // What is left is a multiple of p, and goes on as the quotient, modulo q/p.
    const Modulus mod(q);
    for (int i = top; i < W.n && q > p; ++i) {
      for (int j = 0; j < W.n; ++j) rows[i][j] = mod(rows[i][j]) / p;
    }
  }
  for (int i = 0; torsion != nullptr && i < top; ++i) {
    FieldWord& word = torsion->emplace_back(W.n);
    std::transform(rows[i].begin(), rows[i].begin() + W.n, word.begin(), Modulus(p));
  }
  return counts;
}

int rank(const IntMatrix& W, int p) { return p == 3 ? ternary_rank(W) : valuations(W, p, 1)[0]; }

}  // namespace weighing::invariants
