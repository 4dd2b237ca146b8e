#include "search.hpp"

#include <unordered_set>

#include "base/split_mix.hpp"
#include "base/wide.hpp"
#include "equations.hpp"

namespace weighing::orbits {
namespace {

constexpr std::int64_t kShortestRun = 1 << 14;

// Sets of unknowns are words, like sets of columns.
struct Level {
  Congruences congruences;
  int room[kMaxOrder];  // for each column orbit, the nonzero entries that a column still lacks
  Word known, known_support, known_negative;
  std::unordered_set<Word> done;  // supports that were searched to the end, under these rows
};

// Every step gives false to stop the search.
class Search {
 public:
  Search(const Problem& problem, Word seed, bool every, int rules, Outcome& outcome)
      : p_(problem),
        layout_(problem),
        levels_(layout_.orbits.size() + 1),
        values_(layout_.unknown_count + 1),
        random_{seed},
        every_(every),
        rules_(rules),
        outcome_(outcome) {}

  bool run(std::int64_t steps) {
    left_ = steps;
    std::fill_n(levels_[0].room, kMaxOrder, p_.k);
    const bool finished = enter(0);
    outcome_.work += steps - left_;
    return finished;
  }

 private:
  static Line line(const Line* cells, Word chosen, Word negative) {
    Line sum;
    for (; chosen; chosen &= chosen - 1) {
      const int v = lowest(chosen);
      sum.support |= cells[v].support;
      sum.negative |= cells[v].negative ^ (cells[v].support & -(negative >> v & 1));
    }
    return sum;
  }

  bool record() {
    for (int i = 0; i < p_.n; ++i)
      for (int j = 0; j < p_.n; ++j)
        outcome_.matrices.push_back((rows_[i].support >> j & 1) - 2 * (rows_[i].negative >> j & 1));
    return every_;
  }

  ALSO_WIDE bool enter(std::size_t depth) {
    if (depth == layout_.orbits.size()) return record();
    const RowOrbit& orbit = layout_.orbits[depth];
    Level& level = levels_[depth];
    const int count = orbit.unknowns.size();
    left_ -= 20 + count * orbit.earlier.size();
    level.done.clear();
    level.known = level.known_support = level.known_negative = 0;
    for (int v = 0; v < count; ++v)
      if (const int value = values_[orbit.unknowns[v].id]; orbit.unknowns[v].known) {
        level.known |= bit(v);
        level.known_support |= Word(value != 0) << v, level.known_negative |= Word(value < 0) << v;
      }
    level.congruences.clear();
    if (rules_ & kCongruences)
      for (int row : orbit.earlier) {
        Congruences::Coefficients a{};
        for (int v = 0; v < count; ++v) a[v] = product(orbit.cells[v], rows_[row]);
        level.congruences.add(a, count);
      }
    std::copy_n(level.room, kMaxOrder, levels_[depth + 1].room);
    return supports(depth, 0, 0, p_.k);
  }

  // Decides which unknowns from v on are nonzero; `lacking` is the weight that the row still needs.
  ALSO_WIDE bool supports(std::size_t depth, std::size_t v, Word chosen, int lacking) {
    const RowOrbit& orbit = layout_.orbits[depth];
    if (--left_ < 0) return false;
    if (v == orbit.unknowns.size()) return lacking || signs(depth, chosen);
    const Level& level = levels_[depth];
    const Unknown& unknown = orbit.unknowns[v];
    int& room = levels_[depth + 1].room[unknown.column_orbit];
    // Columns have weight k too, so the later orbits must be able to fill what is left.
    const auto fits = [&](int rest) {
      return !(rules_ & kColumns) ||
             (rest >= 0 &&
              (!unknown.last || rest == 64 || orbit.reachable[unknown.column_orbit] >> rest & 1));
    };
    int allowed = (lacking <= unknown.later && fits(room)) |
                  (unknown.weight <= lacking && lacking - unknown.weight <= unknown.later &&
                   fits(room - unknown.load))
                      << 1;
    if (unknown.known) allowed &= 1 << (level.known_support >> v & 1);
    if (level.congruences.pivots >> v & 1)
      allowed &= 1 << (popcount(level.congruences.odd[v] & chosen) & 1);
    int nonzero = allowed == 2;
    if (allowed == 3)
      nonzero = int((random_() >> 32) * (unknown.weight + unknown.later) >> 32) < lacking;
    for (; allowed; allowed ^= 1 << nonzero, nonzero ^= 1) {
      room -= nonzero * unknown.load;
      const bool on =
          supports(depth, v + 1, chosen | Word(nonzero) << v, lacking - nonzero * unknown.weight);
      room += nonzero * unknown.load;
      if (!on) return false;
    }
    return true;
  }

  // Two orthogonal rows meet in an even number of places, and differ in half of them.
  bool add_congruences(std::size_t depth, Word chosen, const Line& plus, Parities& parities) {
    const RowOrbit& orbit = layout_.orbits[depth];
    const Congruences& congruences = levels_[depth].congruences;
    Line others[kMaxOrder];
    for (int place : orbit.own) {
      left_ -= 4;
      others[place] = line(orbit.row(place), chosen, 0);
      if (product(plus, others[place]) & 1) return false;
    }
    for (Word rest = congruences.pivots; rest; rest &= rest - 1) {
      --left_;
      const Word odd = congruences.odd[lowest(rest)] & chosen;
      const int half = popcount(odd) / 2 + popcount(congruences.two[lowest(rest)] & chosen);
      if (!parities.add(odd, half & 1)) return false;
    }
    for (int place : orbit.own) {
      left_ -= 6;
      const Word common = plus.support & others[place].support;
      Word terms = 0;
      for (Word rest = chosen; rest; rest &= rest - 1) {
        const int v = lowest(rest);
        const Word flipped = orbit.cells[v].support ^ orbit.row(place)[v].support;
        terms |= Word(popcount(flipped & common) & 1) << v;
      }
      if (!parities.add(terms, product(plus, others[place]) & 2)) return false;
    }
    return true;
  }

  // Negating a column orbit that is zero so far keeps the group and the earlier rows. So does
  // negating this row orbit. With a structure, only an orbit's rows and columns together may be.
  Word free_signs(std::size_t depth, Word chosen) const {
    Word fixed = 0, seen = 0;
    bool row = !p_.sign;
    for (; chosen; chosen &= chosen - 1) {
      const int c = layout_.orbits[depth].unknowns[lowest(chosen)].column_orbit;
      const bool empty = levels_[depth].room[c] == p_.k && (!p_.sign || c > int(depth));
      if (empty ? !(seen & bit(c)) : row) fixed |= chosen & -chosen;
      seen |= bit(c), row &= empty;
    }
    return fixed;
  }

  // Without a structure, rows with the same stabiliser may change places, orbits and all. So a
  // support that was searched to the end, here or above, need not be tried in a like orbit.
  bool repeats(std::size_t depth, Word chosen, Word support) {
    const RowOrbit& orbit = layout_.orbits[depth];
    const auto done = [&](Word twin) {
      for (std::size_t above = orbit.kind; above <= depth; ++above)
        if (layout_.orbits[above].kind == orbit.kind && levels_[above].done.count(twin))
          return true;
      return false;
    };
    left_ -= 8 * orbit.twins.size();
    return done(support) || std::any_of(orbit.twins.begin(), orbit.twins.end(), [&](int place) {
             return done(line(orbit.row(place), chosen, 0).support);
           });
  }

  ALSO_WIDE bool signs(std::size_t depth, Word chosen) {
    const RowOrbit& orbit = layout_.orbits[depth];
    Level& level = levels_[depth];
    const Line plus = line(orbit.row(0), chosen, 0);
    Parities parities;
    left_ -= 4;
    for (Word rest = level.known_support; rest; rest &= rest - 1)
      parities.add(rest & -rest, level.known_negative & rest & -rest);
    if (rules_ & kCongruences && !add_congruences(depth, chosen, plus, parities)) return true;
    if (rules_ & kSigns)
      for (Word rest = free_signs(depth, chosen); rest; rest &= rest - 1)
        if (!parities.add(rest & -rest, false)) return true;

    // A Gray code through the solutions, from a random one.
    Word steps[kMaxOrder], flips[kMaxOrder];
    const Word open = chosen & ~parities.pivots();
    int dimension = 0;
    for (Word rest = open; rest; rest &= rest - 1, ++dimension, left_ -= 6) {
      steps[dimension] = parities.solution(rest & -rest, true);
      flips[dimension] = line(orbit.row(0), steps[dimension], 0).support;
    }
    Word negative = parities.solution(random_() & open, false);
    Line row = line(orbit.row(0), chosen, negative);
    const bool remember = rules_ & kRepeats && !p_.sign;
    bool any = false;
    for (Word count = 1;; ++count) {
      if (--left_ < 0) return false;
      if (orthogonal(orbit, row, chosen, negative)) {
        if (!any && remember && repeats(depth, chosen, row.support)) return true;
        any = true;
        if (!descend(depth, chosen, negative)) return false;
      }
      const int step = lowest(count);
      if (step == dimension) break;
      negative ^= steps[step], row.negative ^= flips[step];
    }
    if (any && remember) level.done.insert(row.support);
    return true;
  }

  bool orthogonal(const RowOrbit& orbit, const Line& row, Word chosen, Word negative) {
    for (int other : orbit.earlier)
      if (product(row, rows_[other])) return false;
    for (int place : orbit.own)
      if (left_ -= 4; product(row, line(orbit.row(place), chosen, negative))) return false;
    return true;
  }

  // Columns are orthogonal too. If two lack a and b entries, of m rows to come, they will meet in
  // between a + b - m and min(a, b) more places, and those must cancel their product so far.
  bool columns_can_finish(std::size_t depth) {
    Line columns[kMaxOrder];
    int coming = p_.n;
    for (std::size_t above = 0; above <= depth; ++above)
      for (int i : layout_.orbits[above].rows) {
        --coming;
        for (Word rest = rows_[i].support; rest; rest &= rest - 1) {
          Line& column = columns[lowest(rest)];
          column.support |= bit(i), column.negative |= (rows_[i].negative >> lowest(rest) & 1) << i;
        }
      }
    left_ -= (p_.n - coming) * p_.k / 4;
    for (int first : layout_.first_columns)
      for (int j = 0, a = p_.k - popcount(columns[first].support); j < p_.n; ++j) {
        const int b = p_.k - popcount(columns[j].support);
        const int sum = std::abs(product(columns[first], columns[j]));
        const int least = std::max(sum, a + b - coming);
        if (j != first && least + ((least ^ sum) & 1) > std::min(a, b)) return false;
      }
    return true;
  }

  ALSO_WIDE bool descend(std::size_t depth, Word chosen, Word negative) {
    const RowOrbit& orbit = layout_.orbits[depth];
    left_ -= 4 * orbit.rows.size();
    for (std::size_t place = 0; place < orbit.rows.size(); ++place)
      rows_[orbit.rows[place]] = line(orbit.row(place), chosen, negative);
    if (rules_ & kColumns && !columns_can_finish(depth)) return true;
    for (std::size_t v = 0; v < orbit.unknowns.size(); ++v)
      values_[orbit.unknowns[v].id] = int(chosen >> v & 1) - 2 * int(negative >> v & 1);
    return enter(depth + 1);
  }

  const Problem& p_;
  const Layout layout_;
  std::vector<Level> levels_;
  std::vector<int> values_;
  Line rows_[kMaxOrder];
  SplitMix random_;
  std::int64_t left_ = 0;
  const bool every_;
  const int rules_;
  Outcome& outcome_;
};

}  // namespace

Outcome search(const Problem& problem, Word seed, std::int64_t budget, bool every, int rules) {
  Outcome outcome;
  Search tree(problem, seed, every, rules, outcome);
  // Runs of lengths 1, 4, 1, 16, 1, 4, 1, 64, … : nothing tells which length suits.
  for (Word run = 1; !outcome.finished && outcome.matrices.empty() && outcome.work < budget;
       ++run) {
    const std::int64_t left = budget - outcome.work;
    outcome.finished = tree.run(every ? left : std::min(left, kShortestRun << 2 * lowest(run)));
  }
  return outcome;
}

}  // namespace weighing::orbits
