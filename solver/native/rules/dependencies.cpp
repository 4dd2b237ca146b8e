#include "dependencies.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <utility>

#include "base/isa.hpp"
#include "canon/colouring.hpp"

namespace weighing {
namespace {

// The supports of some parallel lines; the other entries are empty.
struct alignas(64) Supports {
  Supports(const Row* lines, int size) : count(size) {
    for (int i = 0; i < size; ++i) of[i] = folded(support(lines[i]));
  }

  Lines of[kMaxOrder] = {};
  int count;
};

#define ISA_BODY "rules/dependencies_body.hpp"
#include "base/each_isa.hpp"

// The pairs of lines, from 1 on. Those among the first few lines come first.
struct Pairs {
  static constexpr int among(int lines) { return lines * (lines - 1) / 2; }

  constexpr Pairs() {
    for (int a = 1, p = 1; a < kMostDependent; ++a)
      for (int b = 0; b < a; ++b, ++p) later[p] = a, former[p] = b;
  }

  Lines members(int p) const { return Lines{1} << later[p] | Lines{1} << former[p]; }
  Lines sum(const Supports& lines, int p) const { return lines.of[later[p]] ^ lines.of[former[p]]; }

  std::uint8_t later[256] = {}, former[256] = {};
};

constexpr Pairs kPairs;
static_assert(Pairs::among(kMostDependent) < 256);

// A bit for each of eight bytes that is not zero.
Word nonzero_bytes(const std::uint8_t* bytes) {
  constexpr Word kLow = 0x7f7f7f7f7f7f7f7f;
  Word word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return ((((word & kLow) + kLow) | word) & ~kLow) * 0x0002040810204081 >> 56;
}

// For each pair, the last one before it whose sum has the same hash. The rest stays zero.
void chain_pairs(const Supports& lines, std::uint8_t* earlier) {
  constexpr int kSlots = 1 << 11, kLanes = 24;
  static_assert(kMostDependent <= kLanes);
  std::uint16_t hashes[kLanes], slots[256] = {};
  for (int i = 0; i < kLanes; ++i)  // it is linear
    hashes[i] = (lines.of[i] ^ lines.of[i] >> 4 ^ lines.of[i] >> 9) % kSlots;
  for (int a = 1; a < lines.count; ++a)
    for (int b = 0; b < kLanes; ++b) slots[Pairs::among(a) + b] = hashes[a] ^ hashes[b];
  std::uint8_t last[kSlots] = {};
  const int pairs = Pairs::among(lines.count);
  // Eight are read at once, so that few loads wait for the address of the store before them.
  for (int p = 0; p < pairs; p += 8) {
    Word eight[2];
    std::memcpy(eight, slots + p, sizeof eight);
    for (int i = 0; i < 8; ++i)
      earlier[p + i + 1] = std::exchange(last[eight[i / 4] >> i % 4 * 16 & 0xffff], p + i + 1);
  }
  std::fill_n(earlier + pairs + 1, 8, 0);
}

// Calls visit(set) for each tetrad or d6, perhaps more than once, until it gives true.
template <class Visit>
bool any_set(const Supports& lines, int size, Visit visit) {
  std::uint8_t earlier[256] = {};
  chain_pairs(lines, earlier);
  std::uint8_t repeated[256];
  int repeats = 0;
  for (int at = 0; at <= Pairs::among(lines.count); at += 64) {
    Word found = 0;
    for (int i = 0; i < 64; i += 8) found |= nonzero_bytes(earlier + at + i) << i;
    for (; found; found &= found - 1) {
      const int p = repeated[repeats] = at + lowest(found);
      repeats += size == kTetrad || earlier[earlier[p]];
    }
  }
  for (int i = 0; i < repeats; ++i) {
    const Lines sum = kPairs.sum(lines, repeated[i]), pair = kPairs.members(repeated[i]);
    const auto fits = [&](int p, Lines set) {
      return kPairs.sum(lines, p) == sum && !(kPairs.members(p) & set);
    };
    for (int q = earlier[repeated[i]]; q; q = earlier[q]) {
      if (!fits(q, pair)) continue;
      const Lines tetrad = pair | kPairs.members(q);
      if (size == kTetrad && visit(tetrad)) return true;
      for (int r = earlier[q]; r && size == kD6; r = earlier[r])
        if (fits(r, tetrad) && visit(tetrad | kPairs.members(r))) return true;
    }
  }
  return false;
}

// The rows or the columns of a matrix. A change to the score needs a higher SPLITTING.
class ScoredLines {
 public:
  ScoredLines(const Row* lines, int n) : supports_(lines, n) {
    ON_CURRENT_ISA(score_lines(supports_, of_));
  }

  Word score(Lines set) const {
    Word sum = 0;
    for (; set; set &= set - 1) sum += of_[lowest(set)];
    return sum;
  }

  bool has_d6() const {
    return any_set(supports_, kD6, [](Lines /*set*/) { return true; });
  }

  // Whether some set goes before one of this size and score.
  bool outranks(int size, Word bound) const {
    return any_set(supports_, size, [&](Lines set) { return score(set) > bound; }) ||
           (size == kTetrad && has_d6());
  }

  // Lists the sets of this size with the highest score, and gives that.
  Word best_sets(int size, std::vector<Lines>& best) const {
    Word most = 0;
    any_set(supports_, size, [&](Lines set) {
      const Word own = score(set);
      if (own > most) most = own, best.clear();
      if (own == most && !std::count(best.begin(), best.end(), set)) best.push_back(set);
      return false;
    });
    return most;
  }

  // Whether a d6, whose pairs have this sum, gains by an exchange for another such pair. That is
  // how most are outranked, and is quicker to see.
  bool gains_by_exchange(Lines d6, Lines sum) const {
    Lines partners[kMostDependent];
    const Lines others = ON_CURRENT_ISA(find_partners(supports_, sum, partners)) & ~d6;
    Word best = 0;
    for (Lines left = others; left; left &= left - 1)
      if (const Lines with = partners[lowest(left)] & others)
        best = std::max(best, of_[lowest(left)] + of_[lowest(with)]);
    for (Lines left = d6; left && best; left &= left - 1)
      if (best > of_[lowest(left)] + of_[lowest(partners[lowest(left)] & d6)]) return true;
    return false;
  }

 private:
  Supports supports_;
  Word of_[kMostDependent];
};

// The sum of each of the three pairs of a d6.
Lines sum_of_pairs(const Supports& six) {
  for (int partner = 1; partner < kD6; ++partner) {
    const Lines sum = six.of[0] ^ six.of[partner];
    const auto copies = [&](Lines line) { return std::count(six.of, six.of + kD6, line); };
    const auto paired = [&](Lines line) {
      return sum ? copies(line) == copies(line ^ sum) : copies(line) % 2 == 0;
    };
    if (std::all_of(six.of, six.of + kD6, paired)) return sum;
  }
  throw std::invalid_argument("the seed is no d6");
}

// A row that fits the tetrads, modulo them: two bits for each, which say how it is halved.
Row halvings(Row row) { return neighbour_sums(row) & ~Row{0} / 255 * 5; }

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

Leading::Leading(const Row* seed, int size)
    : seed_(seed, seed + size), sum_(size == kD6 ? sum_of_pairs(Supports(seed, size)) : 0) {}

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
  const int size = int(seed_.size());
  const ScoredLines rows(matrix, cube.n);
  if (size == kD6 && rows.gains_by_exchange(seed, sum_)) return true;
  const Word score = rows.score(seed);
  if (rows.outranks(size, score)) return true;
  Row columns[kMaxOrder];
  transpose(matrix, cube.n, cube.n, columns);
  return ScoredLines(columns, cube.n).outranks(size, score);
}

std::uint64_t Leading::seeds_obeyed(const Row* matrix, int n, int size) {
  const ScoredLines rows(matrix, n);
  if (size == kTetrad && rows.has_d6()) return 0;
  std::vector<Lines> best;
  const Word score = rows.best_sets(size, best);
  if (best.empty()) return 0;
  Row columns[kMaxOrder];
  transpose(matrix, n, n, columns);
  if (ScoredLines(columns, n).outranks(size, score)) return 0;
  if (size == kD6) return best.size();
  return best.size() * partitions(dependent_sets(columns, n, kTetrad), (Lines{1} << n) - 1);
}

}  // namespace weighing
