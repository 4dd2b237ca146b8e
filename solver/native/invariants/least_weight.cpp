// A word is a combination of w rows of a systematic generator exactly when it has weight w on that
// information set. Once all combinations of up to w rows have been seen for each of some disjoint
// sets, any other word has more than w on every one of them, which bounds its weight from below.

#include "least_weight.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>
#include <random>
#include <utility>

namespace weighing::invariants {
namespace {

struct InformationSet {
  std::vector<FieldWord> checks;  // the systematic generator, without the identity
  int shared = 0;                 // how many of its places earlier sets have too
  int done = 0;                   // the most rows whose combinations have all been seen
};

// Whether the column has a pivot for row `top`. If so, it becomes that unit vector.
bool make_pivot(std::vector<FieldWord>& basis, std::size_t top, int column, int p) {
  std::size_t at = top;
  while (at < basis.size() && basis[at][column] == 0) ++at;
  if (at == basis.size()) return false;
  std::swap(basis[top], basis[at]);
  FieldWord& pivot = basis[top];
  const int scale = inverse(pivot[column], p);
  for (auto& entry : pivot) entry = entry * scale % p;
  for (FieldWord& row : basis) {
    const int factor = p - row[column];
    if (&row == &pivot || factor == p) continue;
    for (std::size_t j = 0; j < row.size(); ++j) row[j] = (row[j] + factor * pivot[j]) % p;
  }
  return true;
}

// Each set takes the first places in `order` that no earlier one has, as far as it can.
std::vector<InformationSet> information_sets(std::vector<FieldWord>& basis, std::vector<int> order,
                                             int p) {
  std::vector<InformationSet> sets;
  std::vector<bool> used(order.size());
  while (true) {
    std::stable_partition(order.begin(), order.end(), [&](int column) { return !used[column]; });
    InformationSet set{std::vector<FieldWord>(basis.size())};
    std::vector<int> others;
    std::size_t top = 0;
    for (const int column : order) {
      if (make_pivot(basis, top, column, p)) {
        ++top;
        set.shared += static_cast<int>(used[column]);
        used[column] = true;
      } else {
        others.push_back(column);
      }
    }
    if (set.shared == static_cast<int>(basis.size())) return sets;
    for (std::size_t i = 0; i < basis.size(); ++i) {
      for (const int column : others) set.checks[i].push_back(basis[i][column]);
    }
    sets.push_back(std::move(set));
  }
}

// The places in their own order may leave the second set far from disjoint; others seldom do.
std::vector<InformationSet> good_sets(std::vector<FieldWord>& basis, int p) {
  constexpr int kAttempts = 3;
  const int dimension = static_cast<int>(basis.size());
  std::vector<int> order(basis[0].size());
  std::iota(order.begin(), order.end(), 0);
  const int unavoidable = std::max(0, 2 * dimension - static_cast<int>(order.size()));
  const auto shared = [&](const std::vector<InformationSet>& sets) {
    return sets.size() > 1 ? sets[1].shared : dimension;
  };
  std::minstd_rand random(order.size());
  auto best = information_sets(basis, order, p);
  for (int attempt = 0; attempt < kAttempts && shared(best) > unavoidable + 1; ++attempt) {
    std::shuffle(order.begin(), order.end(), random);
    auto sets = information_sets(basis, order, p);
    if (shared(sets) < shared(best)) best = std::move(sets);
  }
  return best;
}

// Explicit vectors, as GCC 12 miscompiles the plain loop that counts differing bytes in a byte.
constexpr int kLanes = 16;
using Symbols = std::uint8_t __attribute__((vector_size(kLanes)));

int sum_of(Symbols small) {
  std::array<std::uint64_t, 2> halves{};
  std::memcpy(halves.data(), &small, sizeof small);
  return static_cast<int>(((halves[0] + halves[1]) * 0x0101010101010101U) >> 56);
}

// Goes through the combinations of a set's rows whose first coefficient is 1.
template <int kVectors>
class Combinations {
 public:
  Combinations(const std::vector<FieldWord>& rows, int p, const std::function<void()>& poll)
      : p_(p), rows_(static_cast<int>(rows.size())), poll_(poll) {
    for (const FieldWord& row : rows) {
      for (int factor = 1; factor < p; ++factor) {
        CheckSymbols& multiple = multiples_.emplace_back();
        for (std::size_t j = 0; j < row.size(); ++j)
          multiple[j / kLanes][j % kLanes] = row[j] * factor % p;
      }
    }
  }

  // The least weight of the check symbols, over the combinations of so many rows.
  int least(int rows) { return extend(CheckSymbols{}, 0, rows); }

 private:
  using CheckSymbols = std::array<Symbols, kVectors>;
  static constexpr int kPolledFrom = 3;  // rows still to choose

  // The multiples of a row are closed under negation, so differences serve as well as sums.
  [[nodiscard]] int nearest(const CheckSymbols& sum, int first) const {
    int fewest = kVectors * kLanes;
    for (auto at = multiples_.begin() + first * (p_ - 1); at != multiples_.end(); ++at) {
      Symbols differing{};
      for (int j = 0; j < kVectors; ++j) differing -= reinterpret_cast<Symbols>(sum[j] != (*at)[j]);
      fewest = std::min(fewest, sum_of(differing));
    }
    return fewest;
  }

  int extend(const CheckSymbols& sum, int first, int rows) {
    if (rows == 1) return nearest(sum, first);
    if (rows >= kPolledFrom) poll_();
    int fewest = kVectors * kLanes;
    const int factors = first == 0 ? 1 : p_ - 1;
    const auto p = static_cast<std::uint8_t>(p_);
    for (int i = first; i + rows <= rows_; ++i) {
      for (int factor = 0; factor < factors; ++factor) {
        const CheckSymbols& multiple = multiples_[i * (p_ - 1) + factor];
        CheckSymbols next;
        for (int j = 0; j < kVectors; ++j) {
          const Symbols entries = sum[j] + multiple[j];
          next[j] = entries - (reinterpret_cast<Symbols>(entries >= p) & p);
        }
        fewest = std::min(fewest, extend(next, i + 1, rows - 1));
      }
    }
    return fewest;
  }

  int p_, rows_;
  const std::function<void()>& poll_;
  std::vector<CheckSymbols> multiples_;
};

int least_with(const std::vector<FieldWord>& checks, int rows, int p,
               const std::function<void()>& poll) {
  if (checks[0].size() <= 16) return rows + Combinations<1>(checks, p, poll).least(rows);
  if (checks[0].size() <= 32) return rows + Combinations<2>(checks, p, poll).least(rows);
  return rows + Combinations<4>(checks, p, poll).least(rows);
}

double combinations(int dimension, int rows, int p) {
  double count = 1.0 / (p - 1);
  for (int i = 0; i < rows; ++i) count *= static_cast<double>(dimension - i) * (p - 1) / (i + 1);
  return count;
}

// On the weight of every word that has not been seen.
int lower_bound(const std::vector<InformationSet>& sets) {
  int bound = 0;
  for (const auto& set : sets) bound += std::max(0, set.done + 1 - set.shared);
  return bound;
}

}  // namespace

int least_weight(std::vector<FieldWord> basis, int p, double trials,
                 const std::function<void()>& poll) {
  const int dimension = static_cast<int>(basis.size());
  int least = static_cast<int>(basis[0].size());
  auto sets = good_sets(basis, p);
  for (int rows = 1; rows <= dimension; ++rows) {
    for (auto& set : sets) {
      // A set that shares many places adds nothing to the bound until this many rows are taken.
      while (set.shared <= rows && set.done < rows) {
        if (least <= lower_bound(sets)) return least;
        trials -= combinations(dimension, ++set.done, p);
        if (trials < 0) return 0;
        least = std::min(least, least_with(set.checks, set.done, p, poll));
      }
    }
  }
  return least;
}

}  // namespace weighing::invariants
