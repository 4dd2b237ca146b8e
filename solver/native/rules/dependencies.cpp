#include "dependencies.hpp"

#include <algorithm>

#include "base/isa.hpp"
#include "canon/colouring.hpp"

namespace weighing {
namespace {

// The supports of some parallel lines; the other entries are empty.
struct alignas(64) Supports {
  Supports(const Row* lines, int size) : count(size) {
    for (int i = 0; i < count; ++i) of[i] = folded(support(lines[i]));
  }

  Lines of[kMaxOrder] = {};
  int count;
};

#define ISA_BODY "rules/dependencies_body.hpp"
#include "base/each_isa.hpp"

// Calls visit(set) for each tetrad or d6, perhaps more than once, until it gives true.
template <class Visit>
bool any_set(const Supports& lines, int size, Visit visit) {
  constexpr int kPairs = kMostDependent * (kMostDependent - 1) / 2, kBits = 11;
  Lines sums[kPairs + 1], members[kPairs + 1];
  std::uint8_t last[1 << kBits] = {}, earlier[kPairs + 1], repeated[kPairs];
  int pairs = 0, repeats = 0;
  earlier[0] = 0;
  for (int a = 1; a < lines.count; ++a)
    for (int b = 0; b < a; ++b) {
      sums[++pairs] = lines.of[a] ^ lines.of[b], members[pairs] = Lines{1} << a | Lines{1} << b;
      std::uint8_t& slot = last[sums[pairs] * Word{0x9e3779b97f4a7c15} >> (64 - kBits)];
      repeated[repeats] = pairs, repeats += (size == kD6 ? earlier[slot] : slot) != 0;
      earlier[pairs] = slot, slot = pairs;
    }
  for (int i = 0; i < repeats; ++i)
    for (int p = repeated[i], q = earlier[p]; q; q = earlier[q]) {
      if (sums[q] != sums[p] || members[q] & members[p]) continue;
      const Lines tetrad = members[p] | members[q];
      if (size == kTetrad && visit(tetrad)) return true;
      for (int r = earlier[q]; r && size == kD6; r = earlier[r])
        if (sums[r] == sums[p] && !(members[r] & tetrad) && visit(tetrad | members[r])) return true;
    }
  return false;
}

// The rows or the columns of a matrix. A change to the score needs a higher SPLITTING.
class Side {
 public:
  Side(const Row* lines, int n) : supports_(lines, n) { ON_CURRENT_ISA(colour(supports_, of_)); }

  Word score(Lines set) const {
    Word sum = 0;
    for (; set; set &= set - 1) sum += mix(of_[lowest(set)]) >> 3;
    return sum;
  }

  // Whether some set goes before one of this size and score.
  bool outranks(int size, Word bound) const {
    return any_set(supports_, size, [&](Lines set) { return score(set) > bound; }) ||
           (size == kTetrad && any_set(supports_, kD6, [](Lines /*set*/) { return true; }));
  }

 private:
  Supports supports_;
  alignas(64) Lines of_[kMaxOrder] = {};
};

bool leads(const Side& rows, const Row* matrix, int n, Lines set) {
  const int size = popcount(set);
  const Word score = rows.score(set);
  if (rows.outranks(size, score)) return false;
  Row columns[kMaxOrder];
  transpose(matrix, n, n, columns);
  return !Side(columns, n).outranks(size, score);
}

// A row that fits the tetrads, modulo them: two bits for each, which say how it is halved.
Row halvings(Row row) { return (support(row) ^ support(row) >> 2) & ~Row{0} / 255 * 5; }

bool is_light(Row halved) {
  Row tetrads = (halved | halved >> 2) & ~Row{0} / 255;
  tetrads &= tetrads - 1;
  return halved && !(tetrads & (tetrads - 1));
}

Rows span_of_halvings(const Row* rows, int count) {
  Rows span{0};
  for (int i = 0; i < count; ++i)
    if (const Row halved = halvings(rows[i]); !std::count(span.begin(), span.end(), halved))
      for (std::size_t at = 0, known = span.size(); at < known; ++at)
        span.push_back(span[at] ^ halved);
  return span;
}

std::uint64_t partitions(const std::vector<Lines>& sets, Lines left) {
  std::uint64_t count = !left;
  for (const Lines set : sets)
    if (set & left & -left && !(set & ~left)) count += partitions(sets, left ^ set);
  return count;
}

}  // namespace

std::vector<Lines> dependent_sets(const Row* lines, int count, int size) {
  std::vector<Lines> sets;
  any_set(Supports(lines, count), size, [&](Lines set) { return sets.push_back(set), false; });
  std::sort(sets.begin(), sets.end());
  sets.erase(std::unique(sets.begin(), sets.end()), sets.end());
  return sets;
}

bool force_d6(const Row* rows, int count) {
  const Rows span = span_of_halvings(rows, count);
  return std::any_of(span.begin(), span.end(), is_light);
}

void Leading::bar(const Sight& sight, Word* barred) const {
  if (seed_.size() != kTetrad) return;
  const Rows span = span_of_halvings(sight.chosen, sight.count);
  if (span.size() == 1 << kMostDependent / kTetrad) return;  // it holds every candidate
  for (int i = 0; i < sight.slices.size(); ++i) {
    const Row halved = halvings(sight.rows[i]);
    bool light = false;
    for (const Row word : span) light |= is_light(word ^ halved);
    barred[i / 64] |= Word{light} << i % 64;
  }
}

bool Leading::leaves(const Cube& cube, const Candidate* solution) const {
  Row matrix[kMaxOrder];
  for (int i = 0; i < cube.n; ++i) matrix[i] = solution[i].row;
  Lines seed = 0;
  for (const Row row : seed_)
    seed |= Lines{1} << (std::find(matrix, matrix + cube.n, row) - matrix);
  return !leads(Side(matrix, cube.n), matrix, cube.n, seed);
}

std::uint64_t Leading::seeds_obeyed(const Row* matrix, int n, int size) {
  const std::vector<Lines> sets = dependent_sets(matrix, n, size);
  if (sets.empty()) return 0;
  const Side rows(matrix, n);
  const auto lower = [&](Lines a, Lines b) { return rows.score(a) < rows.score(b); };
  const Lines best = *std::max_element(sets.begin(), sets.end(), lower);
  if (!leads(rows, matrix, n, best)) return 0;
  const std::uint64_t ties =
      std::count_if(sets.begin(), sets.end(), [&](Lines set) { return !lower(set, best); });
  if (size == kD6) return ties;
  Row columns[kMaxOrder];
  transpose(matrix, n, n, columns);
  return ties * partitions(dependent_sets(columns, n, kTetrad), (Lines{1} << n) - 1);
}

}  // namespace weighing
