#include "labelling.hpp"

#include <algorithm>
#include <cstdlib>
#include <stdexcept>
#include <unordered_map>

// Four-row products are mostly popcounts, which the baseline x86-64 lacks.
#if defined(__x86_64__) && defined(__GLIBC__)
#define WITH_POPCNT __attribute__((target_clones("popcnt", "default")))
#else
#define WITH_POPCNT
#endif

namespace weighing {
namespace {

using Hash = std::uint64_t;
constexpr int kPoints = 2 * kMaxOrder;

struct Colours {
  Hash rows[kPoints], columns[kPoints];  // by point; without signs only even points are used
};

void transpose(const Row* rows, int count, int n, Row* columns) {
  std::fill_n(columns, n, 0);
  for (int i = 0; i < count; ++i)
    for (Row r = rows[i]; r; r &= r - 1) columns[lowest(r) >> 1] |= bit(2 * i + (lowest(r) & 1));
}

// An invariant of each pair of parallel lines.
struct PairWeights {
  std::uint32_t of[kMaxOrder][kMaxOrder];

  // Refines the colours of the lines by the weights to the others. Blind to signs.
  void refine(int count, Hash* colours, bool signs) const {
    std::uint32_t before[kMaxOrder];
    for (int i = 0; i < count; ++i) before[i] = (colours[2 * i] + colours[2 * i + signs]) >> 32 | 1;
    for (int i = 0; i < count; ++i) {
      std::uint32_t sum = 0;
      for (int j = 0; j < count; ++j) sum += of[i][j] * before[j];
      colours[2 * i] = mix(colours[2 * i] + sum);
      colours[2 * i + 1] = mix(colours[2 * i + 1] + sum);
    }
  }
};

// How many places two lines share.
WITH_POPCNT void weigh_by_pairs(const Row* lines, int count, PairWeights& weights) {
  for (int i = 0; i < count; ++i)
    for (int j = 0; j <= i; ++j)
      weights.of[i][j] = weights.of[j][i] = mix(popcount(support(lines[i]) & support(lines[j])) + 1) >> 32;
}

// Adds the sums of products of four lines, which see the signs.
WITH_POPCNT void weigh_by_fours(const Row* lines, int count, PairWeights& weights) {
  static const auto values = [] {
    std::array<std::array<std::uint32_t, kMaxOrder + 1>, kMaxOrder + 1> table{};
    for (int size = 1; size <= kMaxOrder; ++size)
      for (int minus = 0; minus <= size; ++minus)
        table[size][minus] = mix(mix(64 * size + std::abs(size - 2 * minus))) >> 32;
    return table;
  }();
  Row live[kMaxOrder], minus[kMaxOrder];
  for (int i = 0; i < count; ++i) live[i] = support(lines[i]), minus[i] = lines[i] >> 1 & kPlus;
  auto& of = weights.of;
  for (int a = 0; a < count; ++a)
    for (int b = 0; b < a; ++b) {
      std::uint32_t with[kMaxOrder] = {}, all = 0;
      for (int c = 1; c < b; ++c) {
        const Row three = live[a] & live[b] & live[c], signs = minus[a] ^ minus[b] ^ minus[c];
        std::uint32_t total = 0;
        for (int d = 0; three && d < c; ++d) {
          const Row four = three & live[d];
          const std::uint32_t value =
              values[__builtin_popcountll(four)][__builtin_popcountll(four & (signs ^ minus[d]))];
          with[d] += value, of[c][d] += value, total += value;
        }
        with[c] += total, all += total;
      }
      of[a][b] += all;
      for (int c = 0; c < b; ++c) of[a][c] += with[c], of[b][c] += with[c];
    }
  for (int a = 0; a < count; ++a)
    for (int b = 0; b < a; ++b) of[a][b] = of[b][a] = mix(of[a][b]) >> 32;
}

// Forms met at leaves, each with its canonical form. Most solutions repeat a known class, and
// are recognised at their first leaf, without a search for their automorphisms.
struct RowsHash {
  std::size_t operator()(const Rows& rows) const {
    Hash hash = 0;
    for (Row row : rows) hash = mix(hash + row);
    return hash;
  }
};
using KnownLeaves = std::unordered_map<Rows, Rows, RowsHash>;

class Search {
 public:
  // Column j stands for width[j] equal columns.
  Search(const Row* rows, int count, int n, bool signs, const int* width)
      : rows_(rows), count_(count), n_(n), signs_(signs), step_(signs ? 1 : 2), width_(width) {
    transpose(rows, count, n, columns_);
    if (signs) generators.push_back(Perm::negation(n));
  }

  void colour(Colours& colours) {
    weigh_by_pairs(rows_, count_, weights_);
    for (int round = 0; round < 2; ++round) weights_.refine(count_, colours.rows, signs_);
    weigh_by_pairs(columns_, n_, weights_);
    weights_.refine(n_, colours.columns, signs_);
    spread(columns_, n_, colours.rows, colours.columns);
    refine(colours);
    if (!signs_ || 2 * cell_count(colours) >= n_) return;
    weigh_by_fours(columns_, n_, weights_);
    refine(colours);
  }

  // With `known`, the generators may be incomplete.
  Rows form(Colours& colours, KnownLeaves* known = nullptr) {
    known_ = known;
    colour(colours);
    explore(colours, 0);
    Rows result(best_.form, best_.form + count_);
    for (Rows& leaf : new_leaves_) known->emplace(std::move(leaf), result);
    return result;
  }

  std::vector<Perm> generators;

 private:
  struct Leaf {
    int depth = -1;
    int path[kPoints];
    Hash trace[kPoints + 1];
    Perm labels;
    Row form[kMaxOrder];
  };

  void spread(const Row* lines, int count, const Hash* from, Hash* to) const {
    for (int i = 0; i < count; ++i) {
      Hash plus = 0, minus = 0;
      for (Row r = lines[i]; r; r &= r - 1) plus += from[lowest(r)], minus += from[lowest(r) ^ 1];
      const Hash own = to[2 * i], mate = to[2 * i + 1];
      to[2 * i] = mix(3 * own + plus + (signs_ ? mix(mate) : 0));
      if (signs_) to[2 * i + 1] = mix(3 * mate + minus + mix(own));
    }
  }

  void refine(Colours& colours) const {
    for (int cells = cell_count(colours), before = 0; cells > before && cells < 2 * n_ / step_;) {
      weights_.refine(n_, colours.columns, signs_);
      spread(rows_, count_, colours.columns, colours.rows);
      spread(columns_, n_, colours.rows, colours.columns);
      before = cells;
      cells = cell_count(colours);
    }
  }

  int cell_count(const Colours& colours) const {
    std::uint8_t slots[256] = {};
    int count = 0;
    for (int x = 0; x < 2 * n_; x += step_) {
      std::uint8_t at = colours.columns[x] >> 56;
      while (slots[at] && colours.columns[slots[at] - 1] != colours.columns[x]) ++at;
      count += !slots[at];
      slots[at] = x + 1;
    }
    return count;
  }

  int compare_traces(const Leaf& other, int depth) const {
    for (int d = 0; d <= depth; ++d) {
      if (d > other.depth) return 1;
      if (now_.trace[d] != other.trace[d]) return now_.trace[d] < other.trace[d] ? -1 : 1;
    }
    return 0;
  }

  // Gives the depth at which the search goes on.
  int explore(const Colours& colours, int depth) {
    if (depth >= kPoints) throw std::logic_error("refinement does not end");
    Hash trace = 0;
    for (int x = 0; x < 2 * n_; x += step_) trace += colours.columns[x];
    now_.trace[depth] = trace;
    if (first_.depth >= 0 && compare_traces(first_, depth) && compare_traces(best_, depth) > 0)
      return depth;
    if (cell_count(colours) == 2 * n_ / step_) return leaf(colours, depth);

    const Row cell = target(colours);
    Row tried = 0;
    for (Row left = cell; left; left &= left - 1) {
      const int point = lowest(left);
      if (tried && (tried = closure(tried, depth)) >> point & 1) continue;
      tried |= bit(point);
      now_.path[depth] = point;
      Colours next = colours;
      next.columns[point] = mix(next.columns[point] + 1);
      if (signs_) next.columns[point ^ 1] = mix(next.columns[point ^ 1] + 2);
      refine(next);
      if (int resume = explore(next, depth + 1); resume < depth) return resume;
    }
    return depth;
  }

  // The smallest cell of several points; ties go to the least colour.
  Row target(const Colours& colours) const {
    Row best = 0, seen = 0;
    std::pair<int, Hash> least{kPoints + 1, 0};
    for (int x = 0; x < 2 * n_; x += step_) {
      if (seen >> x & 1) continue;
      Row cell = 0;
      int size = 0;
      for (int y = x; y < 2 * n_; y += step_) {
        const bool same = colours.columns[y] == colours.columns[x];
        cell |= Row{same} << y, size += same;
      }
      seen |= cell;
      if (std::pair key{size, colours.columns[x]}; size > 1 && key < least) least = key, best = cell;
    }
    return best;
  }

  // The orbits of the points under the known automorphisms that fix the path.
  Row closure(Row points, int depth) const {
    const Perm* fixing[8 * kPoints];
    int count = 0;
    for (const Perm& g : generators)
      if (count < 8 * kPoints &&
          std::all_of(now_.path, now_.path + depth, [&](int x) { return g.point(x) == x; }))
        fixing[count++] = &g;
    for (Row fresh = points; fresh; points |= fresh) {
      Row images = 0;
      for (int i = 0; i < count; ++i) images |= fixing[i]->row(fresh);
      fresh = images & ~points;
    }
    return points;
  }

  int leaf(const Colours& colours, int depth) {
    Hash keys[kMaxOrder];
    Row images[kPoints];
    for (int j = 0; j < n_; ++j)
      keys[j] = std::min(colours.columns[2 * j], colours.columns[2 * j + signs_]);
    now_.labels = Perm::identity();
    for (int j = 0; j < n_; ++j) {
      int rank = 0, start = 0;
      for (int i = 0; i < n_; ++i) rank += keys[i] < keys[j], start += keys[i] < keys[j] ? width_[i] : 0;
      const bool flip = keys[j] != colours.columns[2 * j];
      now_.labels.to[j] = 2 * rank + flip;
      images[2 * j + flip] = kPlus >> 2 * (kMaxOrder - width_[j]) << 2 * start;
      images[2 * j + !flip] = images[2 * j + flip] << 1;
    }
    for (int i = 0; i < count_; ++i) {
      Row image = 0;
      for (Row r = rows_[i]; r; r &= r - 1) image |= images[lowest(r)];
      now_.form[i] = normalised(image);
    }
    std::sort(now_.form, now_.form + count_);
    now_.depth = depth;

    if (known_) {
      Rows form(now_.form, now_.form + count_);
      if (auto hit = known_->find(form); hit != known_->end())
        return std::copy(hit->second.begin(), hit->second.end(), best_.form), -1;
      if (new_leaves_.size() < 1000) new_leaves_.push_back(std::move(form));
    }
    if (first_.depth < 0) return first_ = best_ = now_, depth;
    for (const Leaf* known : {&first_, &best_}) {
      if (known->depth != depth || !std::equal(now_.form, now_.form + count_, known->form)) continue;
      const Perm g = now_.labels.then(known->labels.inverse(n_), n_);
      bool same_path = true;
      for (int d = 0; d < depth; ++d) same_path &= g.point(now_.path[d]) == known->path[d];
      if (!same_path) continue;
      generators.push_back(g);
      return int(std::mismatch(now_.path, now_.path + depth, known->path).first - now_.path);
    }
    const int order = compare_traces(best_, depth);
    if (order < 0 || (order == 0 && (depth < best_.depth || std::lexicographical_compare(
                          now_.form, now_.form + count_, best_.form, best_.form + count_))))
      best_ = now_;
    return depth;
  }

  const Row* rows_;
  const int count_, n_;
  const bool signs_;
  const int step_;
  const int* width_;
  Row columns_[kMaxOrder];
  PairWeights weights_;  // of the columns
  Leaf now_, first_, best_;
  KnownLeaves* known_ = nullptr;
  std::vector<Rows> new_leaves_;
};

struct Ones {
  int width[kMaxOrder];
  Ones() { std::fill_n(width, kMaxOrder, 1); }
} const kOnes;

KnownLeaves& known_leaves() {
  static thread_local KnownLeaves known;
  return known;
}

}  // namespace

Labelling label_signed(const Row* rows, int n) {
  Colours colours{};
  Search search(rows, n, n, true, kOnes.width);
  Rows form = search.form(colours);
  return {std::move(form), std::move(search.generators)};
}

Rows canonical_form(const Row* rows, int n) {
  KnownLeaves& known = known_leaves();
  if (known.size() > 100000) known.clear();
  Colours colours{};
  return Search(rows, n, n, true, kOnes.width).form(colours, &known);
}

void forget_forms() { known_leaves().clear(); }

std::vector<std::uint64_t> line_colours(const Row* rows, int n) {
  Colours colours{};
  Search(rows, n, n, true, kOnes.width).colour(colours);
  std::vector<std::uint64_t> all(2 * n);
  for (int i = 0; i < n; ++i) all[i] = colours.rows[2 * i], all[n + i] = colours.columns[2 * i];
  return all;
}

// Equal columns are merged first: partial patterns have many, and each would cost a branch.
Labelling label_pattern(const Row* rows, int count, int n, Row marked) {
  Row columns[kMaxOrder], merged[kMaxOrder], members[kMaxOrder], narrow[kMaxOrder];
  int width[kMaxOrder] = {}, kinds = 0;
  transpose(rows, count, n, columns);
  for (int j = 0; j < n; ++j) {
    const Row key = columns[j] | (marked >> 2 * j & 1) << 1;
    const int kind = int(std::find(merged, merged + kinds, key) - merged);
    if (kind == kinds) merged[kinds] = key, members[kinds++] = 0;
    members[kind] |= bit(2 * j), ++width[kind];
  }
  Colours colours{};
  for (int kind = 0; kind < kinds; ++kind) {
    colours.columns[2 * kind] = mix(4 * width[kind] + (merged[kind] & 2));
    merged[kind] &= kPlus;
  }
  transpose(merged, kinds, count, narrow);
  Search search(narrow, count, kinds, false, width);
  Labelling result{search.form(colours), {}};

  for (const Perm& g : search.generators) {
    Perm wide = Perm::identity();
    for (int kind = 0; kind < kinds; ++kind)
      for (Row from = members[kind], to = members[g.to[kind] >> 1]; from; from &= from - 1, to &= to - 1)
        wide.to[lowest(from) >> 1] = lowest(to);
    result.generators.push_back(wide);
  }
  for (int kind = 0; kind < kinds; ++kind)
    for (Row left = members[kind]; left & (left - 1); left &= left - 1) {
      Perm swap = Perm::identity();
      std::swap(swap.to[lowest(left) >> 1], swap.to[lowest(left & (left - 1)) >> 1]);
      result.generators.push_back(swap);
    }
  return result;
}

}  // namespace weighing
