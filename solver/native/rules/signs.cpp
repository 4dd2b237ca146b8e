#include "signs.hpp"

#include <algorithm>
#include <array>

#include "base/wide.hpp"
#include "cube/places.hpp"

namespace weighing {
namespace {

// By this many rows, parity has shown whether it knows more than orthogonality does.
constexpr std::size_t kRowsTried = 4;

using Signs = std::array<Lines, kMaxOrder>;  // per line: where it is negative

inline void add(Signs& to, const Signs& other) {
  for (int i = 0; i < kMaxOrder; ++i) to[i] ^= other[i];
}

inline bool odd_on(const Signs& signs, const Signs& places) {
  Lines sum = 0;
  for (int i = 0; i < kMaxOrder; ++i) sum ^= signs[i] & places[i];
  return parity(sum);
}

inline Lines signs_of(Candidate c) { return folded(c.tag & 1 ? c.row : c.row >> 1); }

// A line's parity checks: an even number of its signs on each must differ from the origin's.
struct Checks {
  Lines origin, on[kMaxOrder];
  int count;
};

ALSO_WIDE int keep_even(const Checks* places, Row* rows, Tag* tags, int count) {
  return keep_if(rows, tags, count, [=](Candidate c) {
    const Checks& line = places[c.tag / 2];
    const Lines signs = signs_of(c) ^ line.origin;
    int odd = 0;
    for (int i = 0; i < line.count; ++i) odd |= quick_popcount(signs & line.on[i]);
    return ~odd & 1;
  });
}

ALSO_WIDE void project(const std::vector<Signs>& directions, int line, Lines support,
                       Checks& checks) {
  checks.count = 0;
  for (Lines left = support; left; left &= left - 1) checks.on[checks.count++] = left & -left;
  for (std::size_t d = 0; d < directions.size() && checks.count; ++d) {
    const Lines move = directions[d][line];
    Lines failed = 0;
    for (int c = 0; move && c < checks.count; ++c)
      failed |= Lines(parity(checks.on[c] & move)) << c;
    if (!failed) continue;
    const int pivot = lowest(failed);
    while (failed &= failed - 1) checks.on[lowest(failed)] ^= checks.on[pivot];
    checks.on[pivot] = checks.on[--checks.count];
  }
}

class SignSpace : public Rule {
 public:
  explicit SignSpace(const Places& places) {
    const int n = int(places.lines().size()), sign = places.transpose_sign();
    for (int i = 0; i < n; ++i) {
      // Without a structure a candidate stands for its negative too, so a line may be negated.
      const Template& line = places.place(places.place_of(i));
      supports_[i] = folded(line.nonzero), origin_[i] = folded(line.signs() >> 1);
      if (!sign) directions_.emplace_back()[i] = supports_[i];
      for (Row left = line.either_sign(); left; left &= left - 1) {
        // With a structure, an entry and its mirror image change together.
        const int j = lowest(left) / 2;
        if (sign && j < i && places.place(j).either_sign() & bit(2 * i)) continue;
        Signs& direction = directions_.emplace_back();
        direction[i] = folded(bit(2 * j));
        if (!sign || !(places.place(j).either_sign() & bit(2 * i))) continue;
        direction[j] |= folded(bit(2 * i));
        if (sign < 0) origin_[i] ^= direction[i];
      }
    }
    for (int a = 0; a < n; ++a)
      for (int b = 0; b < a; ++b) {
        const Lines one = folded(bit(2 * a)), other = folded(bit(2 * b));
        Signs rows = {}, columns = {}, mirror = {};
        rows[a] = rows[b] = supports_[a] & supports_[b];
        demand(rows, popcount(rows[a]) / 2 % 2);
        if (sign) {
          mirror[a] = other, mirror[b] = one;
          const bool tied = places.place(a).either_sign() & bit(2 * b) &&
                            places.place(b).either_sign() & bit(2 * a);
          if (supports_[a] & other && !tied) demand(mirror, sign < 0);
          continue;  // the columns say what the rows do
        }
        int shared = 0;
        for (int i = 0; i < n; ++i)
          if (supports_[i] & one && supports_[i] & other) columns[i] = one | other, ++shared;
        demand(columns, shared / 2 % 2);
      }
  }

  Held narrow(Cube& cube, int known) const override {
    auto next = std::make_shared<SignSpace>(*this);
    for (int i = known; i < int(cube.chosen.size()); ++i) next->fix(*cube.places, cube.choice(i));
    const int before = cube.size(), kept = next->empty_ ? 0 : next->keep_signed(cube);
    cube.candidates.resize(kept), cube.tags.resize(kept);
    next->pays_ |= kept < before;
    return next->pays_ || cube.chosen.size() < kRowsTried ? next : nullptr;
  }

 private:
  // Keeps the members that satisfy an equation, given which directions change its left side.
  void eliminate(const std::vector<char>& moves, bool wrong) {
    int pivot = int(directions_.size()) - 1;
    while (pivot >= 0 && !moves[pivot]) --pivot;
    if (pivot < 0) return void(empty_ |= wrong);
    const Signs way = directions_[pivot];
    if (wrong) add(origin_, way);
    for (int d = 0; d < pivot; ++d)
      if (moves[d]) add(directions_[d], way);
    directions_[pivot] = directions_.back();
    directions_.pop_back();
  }

  void demand(const Signs& places, bool odd) {
    std::vector<char> moves(directions_.size());
    for (std::size_t d = 0; d < moves.size(); ++d) moves[d] = odd_on(directions_[d], places);
    eliminate(moves, odd_on(origin_, places) != odd);
  }

  // The lines of one place are interchangeable, so any open one serves.
  void fix(const Places& places, Candidate c) {
    int line = 0;
    while (places.place_of(line) != c.tag / 2 || fixed_ >> line & 1) ++line;
    std::vector<char> moves(directions_.size());
    for (Lines left = supports_[line]; left; left &= left - 1) {
      const Lines place = left & -left;
      for (std::size_t d = 0; d < directions_.size(); ++d)
        moves[d] = char((directions_[d][line] & place) != 0);
      eliminate(moves, (origin_[line] ^ signs_of(c)) & place);
    }
    fixed_ |= Lines{1} << line;
  }

  int keep_signed(Cube& cube) const {
    Checks checks[kMaxOrder];
    for (Lines line = 0, seen = 0; int(line) < cube.n; ++line)
      if (const int place = cube.places->place_of(int(line));
          !((fixed_ >> line | seen >> place) & 1)) {
        project(directions_, int(line), supports_[line], checks[place]);
        checks[place].origin = origin_[line], seen |= Lines{1} << place;
      }
    return keep_even(checks, cube.candidates.data(), cube.tags.data(), cube.size());
  }

  Signs supports_ = {}, origin_ = {};
  std::vector<Signs> directions_;
  Lines fixed_ = 0;
  bool empty_ = false, pays_ = false;
};

}  // namespace

void impose_signs(Cube& cube) { impose(cube, std::make_shared<SignSpace>(*cube.places)); }

}  // namespace weighing
