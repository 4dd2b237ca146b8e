#include "mirrored.hpp"

#include <algorithm>
#include <cassert>
#include <new>
#include <optional>
#include <stdexcept>
#include <utility>

#include "base/wide.hpp"
#include "canon/tree.hpp"
#include "parities.hpp"

namespace weighing {
namespace {

// What a place's row shares with the others. Permutations preserve it.
ALSO_WIDE Hash profile(const Row* pattern, int n, int place) {
  const Row own = pattern[place];
  Hash sum = 0;
  for (int j = 0; j < n; ++j) {
    Hash kind = 4 * quick_popcount(own & pattern[j]) + 2 * Hash(own >> 2 * j & 1) +
                Hash(pattern[j] >> 2 * j & 1);
    stir(kind);
    sum += kind;
  }
  return sum;
}

// A graph with loops, as the subject of a search tree.
class LoopedGraph {
 public:
  using Form = Rows;

  LoopedGraph(const Row* pattern, int n)
      : pattern_(pattern), n_(n), refiner_(pattern, n, n, false) {}

  void start(Colours& colours) {
    for (int j = 0; j < n_; ++j) colours.columns.even[j] = profile(pattern_, n_, j);
    colours.rows = colours.columns;
    refiner_.start(colours);
  }

  void single_out(Colours& colours, int point) const {
    individualise(colours.rows, point, false);
    refiner_.single_out(colours, point);
  }

  void read_off(const Perm& labels, Form& form) const {
    form.resize(n_);
    for (int i = 0; i < n_; ++i) form[labels.to[i] / 2] = labels.row(pattern_[i]);
  }

  static bool recalls(const Form& /*form*/, Form& /*canonical*/) { return false; }

 private:
  const Row* pattern_;
  const int n_;
  Refiner refiner_;
};

template <int Words>
bool solves_parities(const Mirrored& kind, const Row* pattern) {
  int variable[kMaxOrder][kMaxOrder], next = 1;
  for (int i = 0; i < kind.n; ++i)
    for (Row r = pattern[i] & all_plus(i + 1); r; r &= r - 1)
      variable[i][lowest(r) / 2] = variable[lowest(r) / 2][i] = next++;
  SignEquations<Words> system;
  for (int a = 0; a < kind.n; ++a)
    for (int b = 0; b < a; ++b) {
      typename SignEquations<Words>::Equation e = {};
      int shared = 0;
      for (Row r = pattern[a] & pattern[b]; r; r &= r - 1, ++shared) {
        const int j = lowest(r) / 2;
        system.flip(e, variable[a][j]), system.flip(e, variable[b][j]);
        e[0] ^= kind.sign < 0 && (j > a) != (j > b);
      }
      e[0] ^= shared / 2 % 2;
      if (!system.add(e)) return false;
    }
  return true;
}

// Equal columns of a code are exchanged by an element that fixes every word. This gives generators
// of the subgroup that keeps such twins in their order.
std::vector<Perm> without_twins(const Rows& basis, std::vector<Perm> generators, int n) {
  Row columns[kMaxOrder];
  transpose(basis.data(), int(basis.size()), n, columns);
  for (Perm& g : generators)
    for (int a = 0; a < n; ++a)
      for (int b = 0; b < a; ++b)
        if (columns[a] == columns[b] && g.to[a] < g.to[b]) std::swap(g.to[a], g.to[b]);
  return generators;
}

// A code, with an information set in which each place settles as many others as it can.
struct OrderedCode {
  OrderedCode(Rows rows, int n) : basis(std::move(rows)) {
    for (Row settled = dependent(0, n); int(places.size()) < int(basis.size());) {
      const int level = int(places.size()), place = next_place(settled, n);
      const Row column = bit(2 * place);
      const auto pivot =
          std::find_if(basis.begin() + level, basis.end(), [=](Row word) { return word & column; });
      std::iter_swap(basis.begin() + level, pivot);
      for (int i = 0; i < int(basis.size()); ++i)
        if (i != level && basis[i] & column) basis[i] ^= basis[level];
      places.push_back(place);
      settled = dependent(level + 1, n);
    }
  }

  // The places whose columns are sums of those of the first so many in the information set.
  Row dependent(int count, int n) const {
    Row open = 0;
    for (int i = count; i < int(basis.size()); ++i) open |= basis[i];
    return all_plus(n) & ~open;
  }

  // The open place that lies in the most dependencies of two, then three, then four columns.
  int next_place(Row settled, int n) const {
    const int level = int(places.size()), count = int(basis.size()) - level;
    Row columns[kMaxOrder];
    transpose(basis.data() + level, count, n, columns);
    int best = lowest(all_plus(n) & ~settled) / 2, most = 0;
    for (int a = 0; a < n; ++a) {
      int score = 0;
      for (int b = 0; b < n && columns[a]; ++b) {
        if (b == a || !columns[b]) continue;
        score += (columns[a] == columns[b]) << 20;
        for (int c = 0; c < b; ++c) {
          if (c == a || !columns[c]) continue;
          const Row sum = columns[a] ^ columns[b] ^ columns[c];
          score += sum ? int(std::count(columns, columns + c, sum)) : 1 << 12;
        }
      }
      if (score > most) best = a, most = score;
    }
    return best;
  }

  Rows basis;  // row t is 1 in place t of the information set, and 0 in its others
  std::vector<int> places;
};

// Chooses the rows of M in the information set, one of each orbit of the stabiliser so far.
//
// The stabiliser moves the place too, so a pattern would be met once for each place of that orbit.
// It is kept only if no row in those places comes from an earlier orbit of rows, and none from the
// same orbit has a higher profile. No class is lost: among a pattern's rows in those places, take
// the best by that order. The stabiliser moves it here, and to the first row of its orbit.
class PatternLister {
 public:
  PatternLister(const Mirrored& kind, const Rows& basis, const Share& share,
                const VisitPattern& visit)
      : kind_(kind),
        n_(kind.n),
        code_(basis, kind.n),
        depth_(int(basis.size())),
        share_(share),
        visit_(visit),
        levels_(depth_ + 1) {
    // A word's number has its entries in the information set as digits, the first highest.
    words_.assign(1, 0);
    for (int t = depth_ - 1; t >= 0; --t)
      for (std::size_t i = 0, known = words_.size(); i < known; ++i)
        words_.push_back(words_[i] ^ code_.basis[t]);
    for (const Row word : words_) levels_[depth_].fits.push_back(places_for(word));
    for (int t = depth_ - 1; t >= 0; --t) prepare(t);
  }

  void run(const Group& group) {
    const Row zero = code_.dependent(0, n_);
    if ((places_for(0) & zero) == zero) descend(0, &group, 1);
  }

 private:
  struct PlaceLevel {
    Rows fits;  // by a word's first digits: the places that some such word fits
    std::vector<int> numbers, starts;  // the words that fit this level's place, by those digits
    Row open = 0;                      // the places that this level does not settle
    int known[kMaxOrder] = {};         // by place: the digits of its row that are known
    int sums[kMaxOrder] = {};          // by place: the number of what the earlier rows add to it
    Row others = 0;                    // the rest of the place's orbit
    Rows alike;  // by word: where among those it is an image of the place's row
  };

  Row diagonal(int place) const { return kind_.k % 2 ? bit(2 * place) : 0; }

  Row places_for(Row word) const {
    const int weight = popcount(word), k = kind_.k;
    const Row zeros = all_plus(n_) & ~word, loops = kind_.zero_diagonal ? 0 : ~Row{0};
    if (k % 2 == 0) return weight == k ? zeros | (word & loops) : 0;
    return weight == k + 1 ? word : weight == k - 1 ? zeros & loops : 0;
  }

  void prepare(int t) {
    PlaceLevel& level = levels_[t];
    const Rows& below = levels_[t + 1].fits;
    const Rows& last = levels_[depth_].fits;
    for (std::size_t i = 0; i < below.size(); i += 2) level.fits.push_back(below[i] | below[i + 1]);
    for (int number = 0; number < int(words_.size()); ++number) {
      if (number % (1 << (depth_ - t)) == 0) level.starts.push_back(int(level.numbers.size()));
      if (last[number] & bit(2 * code_.places[t])) level.numbers.push_back(number);
    }
    level.starts.push_back(int(level.numbers.size()));
    level.alike.resize(words_.size());
    level.open = all_plus(n_) & ~code_.dependent(t + 1, n_);
  }

  // Whether the places that this row settles have rows that fit, and the others still may.
  bool take(int t, int number) {
    const PlaceLevel& level = levels_[t];
    PlaceLevel& next = levels_[t + 1];
    const Row word = words_[number], users = code_.basis[t];
    const Rows& whole = levels_[depth_].fits;
    for (Row r = users & ~level.open; r; r &= r - 1)
      if (!(whole[level.sums[lowest(r) / 2] ^ number] & r & -r)) return false;
    for (Row r = level.open; r; r &= r - 1) {
      const int j = lowest(r) / 2;
      next.known[j] = 2 * level.known[j] + int(word >> 2 * j & 1);
      if (!(next.fits[next.known[j]] & r & -r)) return false;
    }
    for (int j = 0; j < n_; ++j) next.sums[j] = level.sums[j] ^ (users >> 2 * j & 1 ? number : 0);
    return true;
  }

  int number_of(Row word) const {
    int number = 0;
    for (const int place : code_.places) number = 2 * number + int(word >> 2 * place & 1);
    return number;
  }

  void descend(int t, const Group* group, Word images) {
    if (t == std::min(kSharedLevel, depth_) && met_++ % share_.parts != share_.part) return;
    if (++nodes_ > share_.most_nodes) throw std::bad_alloc();
    if (t == depth_) return finish(images);
    const PlaceLevel& level = levels_[t];
    const int known = level.known[code_.places[t]];
    const int* first = level.numbers.data() + level.starts[known];
    const int* last = level.numbers.data() + level.starts[known + 1];
    if (group && !group->trivial()) {
      std::vector<int> numbers;
      std::copy_if(first, last, std::back_inserter(numbers), [&](int i) { return take(t, i); });
      if (!numbers.empty()) descend_by_orbits(t, *group, images, numbers);
      return;
    }
    for (; first != last; ++first)
      if (take(t, *first)) descend(t + 1, nullptr, images);
  }

  void descend_by_orbits(int t, const Group& whole, Word images, const std::vector<int>& numbers) {
    const int point = 2 * code_.places[t];
    std::vector<Perm> spread = whole.transversal(point);  // to the other places of the orbit
    const auto is_plain = [](const Perm& g) { return g.to[0] % 2 == 0; };
    spread.erase(std::partition(spread.begin(), spread.end(), is_plain), spread.end());
    std::optional<Group> fixing;
    const Group& group = !t || spread.size() > 1 ? fixing.emplace(whole.stabiliser(point)) : whole;

    const auto moved = [&](const Perm& g, int at) {
      const int number = number_of(g.row(words_[numbers[at]]));
      const auto found = std::lower_bound(numbers.begin(), numbers.end(), number);
      if (found == numbers.end() || *found != number)
        throw std::invalid_argument("the group does not preserve the code");
      return int(found - numbers.begin());
    };
    std::vector<Perm> ways(numbers.size());  // from the first row of its orbit
    std::vector<char> reached(numbers.size());
    std::vector<std::vector<int>> orbits;
    for (int leader = 0; leader < int(numbers.size()); ++leader) {
      if (std::exchange(reached[leader], true)) continue;
      std::vector<int>& orbit = orbits.emplace_back(1, leader);
      ways[leader] = Perm::identity();
      for (std::size_t i = 0; i < orbit.size(); ++i)
        for (const Perm& g : group.generators())
          if (const int at = moved(g, orbit[i]); !std::exchange(reached[at], true))
            ways[at] = ways[orbit[i]].then(g, n_), orbit.push_back(at);
    }
    std::stable_sort(orbits.begin(), orbits.end(),
                     [](const auto& a, const auto& b) { return a.size() > b.size(); });

    std::vector<std::pair<int, Row>> barred;
    for (const std::vector<int>& orbit : orbits) {
      const std::size_t before = barred.size(), size = orbit.size();
      for (const Perm& g : spread)
        for (std::size_t i = 0; i < size && g.point(point) != point; ++i)
          barred.emplace_back(number_of(g.row(words_[numbers[orbit[i]]])), bit(g.point(point)));
      for (std::size_t i = before; i < barred.size(); ++i)
        levels_[t].alike[barred[i].first] |= barred[i].second;
      if (take(t, numbers[orbit[0]])) {
        Random source;
        const auto draw = [&] {
          const Perm g = group.random(source);
          return g.then(ways[moved(g, orbit[0])].inverse(n_), n_);
        };
        std::optional<Group> stabiliser;
        if (size > 1 && double(size) < group.size()) stabiliser.emplace(group, size, draw, false);
        levels_[t].others = 0;
        for (const Perm& g : spread) levels_[t].others |= bit(g.point(point)) & ~bit(point);
        const Group* below = size == 1 ? &group : nullptr;
        descend(t + 1, stabiliser ? &*stabiliser : below, images * size * spread.size());
      }
      for (std::size_t i = before; i < barred.size(); ++i)
        levels_[t].alike[barred[i].first] = 0, toggle(barred[i].first, barred[i].second);
    }
    for (const auto& [number, place] : barred) toggle(number, place);
    levels_[t].others = 0;
  }

  // Bars a word from a place, or lets it in again.
  void toggle(int number, Row place) {
    levels_[depth_].fits[number] ^= place;
    for (int t = depth_ - 1; t >= 0; --t, number /= 2)
      levels_[t].fits[number / 2] = levels_[t + 1].fits[number] | levels_[t + 1].fits[number ^ 1];
  }

  void finish(Word images) {
    const int* numbers = levels_[depth_].sums;
    Row pattern[kMaxOrder];
    for (int j = 0; j < n_; ++j) pattern[j] = words_[numbers[j]] ^ diagonal(j);
    assert(std::all_of(pattern, pattern + n_, [&](Row row) { return popcount(row) == kind_.k; }));
    Hash profiles[kMaxOrder];
    Row known = 0;
    const auto profile_of = [&](int j) {
      if (!(known & bit(2 * j))) profiles[j] = profile(pattern, n_, j), known |= bit(2 * j);
      return profiles[j];
    };
    Word ties = 1;
    for (int t = 0; t < depth_; ++t) {
      const int place = code_.places[t];
      int alike = 1;
      for (Row r = levels_[t].others; r; r &= r - 1) {
        const int j = lowest(r) / 2;
        if (!(levels_[t].alike[numbers[j]] & r & -r)) continue;
        if (profile_of(j) > profile_of(place)) return;
        alike += profile_of(j) == profile_of(place);
      }
      ties *= alike;
    }
    visit_(pattern, images, ties);
  }

  static constexpr int kSharedLevel = 3;

  const Mirrored kind_;
  const int n_;
  const OrderedCode code_;
  const int depth_;
  const Share share_;
  const VisitPattern& visit_;
  Rows words_;
  std::vector<PlaceLevel> levels_;
  int met_ = 0;  // nodes of the shared level
  double nodes_ = 0;
};

}  // namespace

Labelling label_mirrored(const Row* pattern, int n) {
  LoopedGraph graph(pattern, n);
  Colours colours{};
  graph.start(colours);
  SearchTree tree(graph, n, false);
  // Each exchange of twins would cost the search a descent to a leaf.
  for (int a = 0; a < n; ++a)
    for (int b = a - 1; b >= 0; --b)
      if (colours.columns.even[a] == colours.columns.even[b] &&
          Perm::swap(2 * a, 2 * b).row(pattern[a]) == pattern[b]) {
        tree.generators.push_back(Perm::swap(2 * a, 2 * b));
        break;
      }
  Rows form = tree.canonical(colours);
  return {std::move(form), std::move(tree.generators)};
}

bool has_signs(const Mirrored& kind, const Row* pattern) {
  const int variables = kind.n * (kind.k + 1) / 2 + 1;
  const auto solves = variables <= 128   ? solves_parities<2>
                      : variables <= 256 ? solves_parities<4>
                                         : solves_parities<kMaxOrder*(kMaxOrder + 1) / 128 + 1>;
  return solves(kind, pattern);
}

void list_mirrored(const Mirrored& kind, const Rows& basis, const std::vector<Perm>& generators,
                   const Share& share, const VisitPattern& visit) {
  PatternLister(kind, basis, share, visit)
      .run(Group(kind.n, without_twins(basis, generators, kind.n)));
}

}  // namespace weighing
