#include "precedence.hpp"

#include <algorithm>
#include <cstdlib>
#include <map>

#include "canon/colouring.hpp"
#include "canon/labelling.hpp"
#include "base/isa.hpp"
#include "base/wide.hpp"

namespace weighing {
namespace {

// Scores are compared among at most this many rows beyond the seed's. Deeper there are too many
// sets to repay it. Where a bundle is a column's zeros, the last of these rows does not either.
constexpr int kScoredRows = 3;
constexpr std::size_t kMostKnown = 1 << 15;

inline int shared(Row a, Row b) { return quick_popcount(support(a) & support(b)); }

inline Row product(Row a, Row b) {
  const Row live = support(a) & support(b), minus = (a ^ b) >> 1 & live;
  return live + minus;
}

inline int absolute_sum(Row a, Row b) {
  return std::abs(quick_popcount(a & b) - quick_popcount(a & negated(b)));
}

// What a row adds to the score of some others, whose products in threes are given. The pairs count
// for most, and four rows, which see the signs, break their ties.
inline std::int64_t added_score(Row row, const Row* rows, int count, const Rows& threes) {
  std::int64_t pairs = 0, fours = 0;
  for (int i = 0; i < count; ++i) {
    const int places = shared(row, rows[i]);
    pairs += places * places * places;
  }
  for (Row three : threes) {
    const int sum = absolute_sum(row, three), places = shared(row, three);
    fours += 37 * sum * sum * sum + places * places;
  }
  return (pairs << 36) + fours;
}

// Appends the products of the threes whose last row is rows[last].
void add_threes(const Row* rows, int last, Rows& threes) {
  for (int b = 0; b < last; ++b)
    for (int c = 0; c < b; ++c) threes.push_back(product(product(rows[last], rows[b]), rows[c]));
}

struct Folded {
  explicit Folded(Row row) : live(folded(support(row))), minus(folded(row >> 1)) {}
  Folded operator*(Folded other) const {
    other.live &= live, other.minus ^= minus;
    return other;
  }
  Lines live, minus;
};

// A set one row short of a seed, and the least parts of a score that a row may not add to it.
struct ScoreLimit {
  std::vector<Folded> rows, threes, blocks;
  Lines columns, pairs, rest;
  bool zeros, has_type;
};

struct Limits {
  std::vector<Folded> rows, threes;  // with none of which a row may have a higher type
  std::vector<ScoreLimit> scores;
  Lines type;
  bool fours;
};

#define ISA_BODY "rules/precedence_body.hpp"
#include "base/each_isa.hpp"

ScoreLimit score_limit(const Row* set, int size, const Bundles::Joining& joining, bool has_type,
                       std::int64_t most) {
  Rows threes;
  for (int a = 0; a < size; ++a) add_threes(set, a, threes);
  const std::int64_t pairs = (most + (std::int64_t{1} << 35)) >> 36;
  const std::int64_t rest = pairs < 0 ? 0 : most - (pairs << 36) + 1;
  ScoreLimit limit{std::vector<Folded>(set, set + size),
                   std::vector<Folded>(threes.begin(), threes.end()),
                   {},
                   folded(joining.columns),
                   Lines(std::max<std::int64_t>(pairs, 0)),
                   Lines(std::clamp<std::int64_t>(rest, 0, 0xffffffff)),
                   joining.zeros,
                   has_type};
  for (int b = 0; b < joining.count; ++b) limit.blocks.emplace_back(joining.blocks[b]);
  return limit;
}

// Calls visit(set, joining) for each `size` bundled rows that hold one from rows[known] on.
template <class Visit>
void for_bundled(const Bundles& bundles, const Row* rows, int count, int known, int size,
                 Visit visit) {
  Row set[kMaxOrder];
  auto grow = [&](auto& self, int have, int below, const Bundles::Joining& joining) -> void {
    if (have == size) return visit(set, joining);
    for (int i = below - 1; i >= std::max(have ? 0 : known, size - have - 1); --i)
      if (set[have] = rows[i]; !have || joining.admits(rows[i]))
        self(self, have + 1, i, have ? joining.with(rows[i]) : bundles.joining(set, 1));
  };
  grow(grow, 0, count, bundles.joining(rows, 0));
}

}  // namespace

Precedence::Precedence(const Row* seed, int depth, int n, int k)
    : n_(n), k_(k), depth_(depth), fours_(k >= n - 1 && n > 4), bundles_(n, k) {
  rank_ = {highest_type(seed, depth), score(seed, depth)};
}

// In a Hadamard matrix a type is n modulo 8, and it is n only if 8 divides n.
bool Precedence::topmost() const {
  return rank_.first >= (fours_ && k_ == n_ && n_ % 8 == 4 ? n_ - 8 : k_);
}

int Precedence::highest_type(const Row* lines, int count) const {
  return ON_CURRENT_ISA(type_of(lines, count, fours_, n_));
}

std::int64_t Precedence::score(const Row* rows, int count) const {
  std::int64_t sum = 0;
  Rows threes;
  for (int a = 0; a < count; ++a)
    sum += added_score(rows[a], rows, a, threes), add_threes(rows, a, threes);
  return sum;
}

void Precedence::bar(const Sight& sight, Word* barred) const {
  if (!typed()) return;
  const Row* chosen = sight.chosen;
  const int count = sight.count, known = sight.known, size = depth_ - 1;
  Limits limits{{}, {}, {}, Lines(rank_.first), fours_};
  Rows threes;
  for (int a = known; a < count && !topmost(); ++a)
    if (fours_)
      add_threes(chosen, a, threes);
    else if (!known)  // below the root, the splitter keeps to `most_shared`
      limits.rows.emplace_back(chosen[a]);
  for (const Row three : threes) limits.threes.emplace_back(three);
  if (count < depth_ + kScoredRows - bundles_.of_zeros())
    for_bundled(bundles_, chosen, count, known, size, [&](const Row* set, const auto& joining) {
      limits.scores.push_back(score_limit(set, size, joining,
                                          highest_type(set, size) == rank_.first,
                                          rank_.second - score(set, size)));
    });
  if (limits.rows.empty() && limits.threes.empty() && limits.scores.empty()) return;
  ON_CURRENT_ISA(apply(limits, sight.rows, sight.slices.size(), barred));
}

bool Precedence::leaves(const Cube& /*cube*/, const Candidate* solution) const {
  if (!typed() || topmost()) return false;
  Row rows[kMaxOrder], columns[kMaxOrder];
  for (int i = 0; i < n_; ++i) rows[i] = solution[i].row;
  transpose(rows, n_, n_, columns);
  return ON_CURRENT_ISA(type_of(columns, n_, fours_, rank_.first)) > rank_.first ||
         ON_CURRENT_ISA(type_of(rows, n_, fours_, rank_.first)) > rank_.first;
}

std::pair<Precedence::Rank, std::uint64_t> Precedence::best_sets(const Row* matrix) const {
  Row columns[kMaxOrder];
  transpose(matrix, n_, n_, columns);
  if (typed() && highest_type(columns, n_) > highest_type(matrix, n_)) return {{-1, 0}, 0};
  Rank best{-1, 0};
  std::uint64_t count = 0;
  auto weigh = [&](const Row* set) {
    const int type = highest_type(set, depth_);
    if (type < best.first) return;
    const Rank rank{type, typed() ? score(set, depth_) : 0};
    if (rank > best) best = rank, count = 0;
    count += rank == best;
  };
  if (depth_ < bundles_.size()) {
    for_bundled(bundles_, matrix, n_, 0, depth_, [&](const Row* set, const auto&) { weigh(set); });
    return {best, count};
  }
  for (Lines members : bundles_.of(matrix)) {
    Row set[kMaxOrder];
    for (int size = 0; members; members &= members - 1) set[size++] = matrix[lowest(members)];
    weigh(set);
  }
  return {best, count};
}

bool Precedence::counts(const Cube& cube, const Candidate* solution,
                        std::vector<int>& /*meetings*/) const {
  if (!typed()) return true;
  if (leaves(cube, solution)) return false;
  Row matrix[kMaxOrder];
  for (int i = 0; i < n_; ++i) matrix[i] = solution[i].row;
  // A search meets a class many times, and its canonical form costs less than all its sets do.
  thread_local std::map<std::pair<Rows, int>, Rank> known;
  if (known.size() > kMostKnown) known.clear();
  const auto [at, fresh] = known.try_emplace({canonical_form(matrix, n_), depth_});
  if (fresh) at->second = best_sets(matrix).first;
  return at->second == rank_;
}

std::uint64_t Precedence::seeds_obeyed(const Row* matrix, int n, int k, int depth) {
  return Precedence(matrix, depth, n, k).best_sets(matrix).second;
}

}  // namespace weighing
