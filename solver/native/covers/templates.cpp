#include "templates.hpp"

#include <algorithm>
#include <cmath>
#include <new>
#include <unordered_set>

#include "base/sorting.hpp"
#include "canon/summands.hpp"
#include "profiles.hpp"
#include "rules/columns.hpp"
#include "rules/orderly.hpp"
#include "rules/precedence.hpp"
#include "rules/signs.hpp"

namespace weighing {
namespace {

constexpr int kLineKind = 1;

Item item_of(const Places& places, int i) {
  const Template& line = places.lines()[i];
  const Row either = line.either_sign();
  return {line.signs(), places.transpose_sign() ? bit(2 * i) : 0,
          (either & line.nonzero) | (either & ~line.nonzero) << 1, kLineKind};
}

// With the filled lines chosen. One that is no row of a solution is left open, with no candidate.
Cube filled_cube(const HeldPlaces& places, int k) {
  Cube cube = cube_of(places, k);
  for (int i = 0; i < cube.n; ++i) {
    const Template& line = places->lines()[i];
    const Row row = normalised(line.allowed);
    const auto fits = [=](Row other) { return orthogonal(row, other); };
    if (!line.either_sign() && popcount(row) == k &&
        std::all_of(cube.chosen.begin(), cube.chosen.end(), fits))
      places->for_tags(row, places->place_of(i), [&](Tag tag) { choose(cube, {row, tag}); });
  }
  return cube;
}

// The cube holds this without owning it, so it must not be kept.
Cube filled_cube(const Places& places, int k) {
  return filled_cube(HeldPlaces(HeldPlaces(), &places), k);
}

void list_candidates(Cube& cube, const Rows& rows, double most) {
  const Places& places = *cube.places;
  for (const Row row : rows) {
    for (int place = 0; place < places.count(); ++place)
      if (!(places.place(place).nonzero & ~support(row)) && cube.quotas[place])
        places.for_tags(row, place,
                        [&](Tag tag) { cube.candidates.push_back(row), cube.tags.push_back(tag); });
    if (cube.size() > most) throw std::bad_alloc();
  }
}

// The first profile of each orbit of the group that keeps a line, with the rows in that orbit. A
// canonical form would merge them too, but it is slow under a large group.
std::vector<std::pair<Row, std::uint64_t>> orbits_of(const Profiles& profiles, const Rows& listed,
                                                     const Places& places, int line) {
  const int n = int(places.lines().size());
  Items marked;
  add_items(places, marked);
  marked.add(item_of(places, line));
  ++marked.items.back().kind;
  const std::vector<Perm> generators = label_summands(marked, n).generators;
  const auto hash = [](Row row) { return mix(row); };
  std::unordered_set<Row, decltype(hash)> left(listed.begin(), listed.end(), 0, hash);
  std::vector<std::pair<Row, std::uint64_t>> orbits;
  for (const Row first : listed) {
    if (!left.erase(first)) continue;
    std::uint64_t rows = 0;
    for (Rows due{first}; !due.empty();) {
      const Row row = due.back();
      due.pop_back();
      if (__builtin_add_overflow(rows, profiles.rows_with(row), &rows)) throw std::bad_alloc();
      for (const Perm& g : generators) {
        // With a structure, a row changes its sign with its column. Without, either sign may fit.
        const Row moved = g.row(row);
        for (const int negative : {0, 1})
          if (!places.transpose_sign() || g.to[line] % 2 == negative)
            if (const Row image = profiles.profile_of(negative ? negated(moved) : moved);
                left.erase(image))
              due.push_back(image);
      }
    }
    orbits.emplace_back(first, rows);
  }
  return orbits;
}

}  // namespace

void add_items(const Places& places, Items& items) {
  for (int i = 0; i < int(places.lines().size()); ++i) items.add(item_of(places, i));
}

std::vector<double> place_sizes(const Places& places, int k, double most) {
  const Cube cube = filled_cube(places, k);
  std::vector<double> sizes(places.count());
  for (int place = 0; place < places.count(); ++place) {
    if (!cube.quotas[place]) continue;
    const Profiles profiles(cube.chosen, cube.n, k, places.place(place), places.transpose_sign());
    try {
      sizes[place] = profiles.rows_with(profiles.list(most));
    } catch (const std::bad_alloc&) {
      sizes[place] = HUGE_VAL;
    }
  }
  return sizes;
}

std::vector<std::pair<std::vector<Template>, std::uint64_t>> fillings(const Places& places,
                                                                      int line, int k, bool bundled,
                                                                      double most) {
  Cube cube = filled_cube(places, k);
  const int n = cube.n, sign = places.transpose_sign();
  Items items;
  add_items(places, items);
  items = items.moved(Perm::identity(), n);
  const auto allows = [&](const Perm& g) {
    return (!sign || g.to[line] == 2 * line) && items.moved(g, n) == items;
  };
  const Template& open = places.lines()[line];
  const Profiles profiles(cube.chosen, n, k, open, sign, allows);
  const int count = int(cube.chosen.size());
  const Bundles::Joining joining = Bundles(n, k).joining(cube.chosen.data(), count);
  std::vector<std::pair<std::vector<Template>, std::uint64_t>> found;
  for (auto [row, rows] : orbits_of(profiles, profiles.list(most), places, line)) {
    if (bundled && count && !joining.admits(row)) continue;
    std::vector<Template> lines = places.lines();
    for (int j = 0; sign && j < n; ++j) {
      const Row entry = (sign < 0 ? negated(row) : row) >> 2 * j & 3, column = Row{3} << 2 * line;
      lines[j].allowed = (lines[j].allowed & ~column) | entry << 2 * line;
      lines[j].nonzero |= support(entry) << 2 * line;
    }
    lines[line] = Template::filled(row);
    if (!sign && !open.signs() && __builtin_mul_overflow(rows, 2, &rows)) throw std::bad_alloc();
    found.emplace_back(std::move(lines), rows);
  }
  return found;
}

Cube template_cube(const HeldPlaces& places, int k, bool seed, double most, bool grouped) {
  Cube cube = filled_cube(places, k);
  Rows rows;
  for (int place = 0; place < places->count(); ++place) {
    if (!cube.quotas[place]) continue;
    const Profiles profiles(cube.chosen, cube.n, k, places->place(place));
    const Rows listed = profiles.list(std::min(most, kMostProfiles));
    if (double(rows.size()) + profiles.rows_with(listed) > most) throw std::bad_alloc();
    profiles.spell_out(listed, rows);
  }
  sort_rows(rows, cube.n);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  list_candidates(cube, rows, most);
  Items items;
  add_items(*places, items);
  cube.group = std::make_shared<Group>(
      cube.n, grouped ? label_summands(items, cube.n).generators : std::vector<Perm>{});
  if (seed)
    impose(cube,
           std::make_shared<Precedence>(cube.chosen.data(), int(cube.chosen.size()), cube.n, k));
  return cube;
}

Cube placed_cube(const HeldPlaces& places, int k, const Rows& rows,
                 const std::vector<Perm>& generators, double most) {
  Cube cube = cube_of(places, k);
  list_candidates(cube, rows, most);
  cube.group = std::make_shared<Group>(cube.n, generators);
  return cube;
}

Cube signing_cube(const Rows& pattern, int sign, int first, const Group& permutations) {
  const int n = int(pattern.size());
  const Row own = bit(2 * first), star = pattern[first] & ~own;
  std::vector<Template> lines;
  std::vector<Perm> generators = permutations.stabiliser(2 * first).generators();
  for (int i = 0; i < n; ++i) {
    lines.push_back({3 * pattern[i], pattern[i]});
    if (i == first)
      lines[i].allowed ^= star << 1;
    else if (star & bit(2 * i))
      lines[i].allowed ^= own << (sign > 0);
    else
      generators.push_back(Perm::swap(2 * i, 2 * i + 1));
  }
  Cube cube = filled_cube(std::make_shared<Places>(lines, sign, false), popcount(pattern[0]));
  cube.group = std::make_shared<Group>(n, generators);
  Rows rows;
  const Row with_minus = star | (pattern[first] & own) << 1;
  for (int i = 0; i < n; ++i) {
    if (std::count(pattern.begin(), pattern.begin() + i, pattern[i])) continue;
    for_signings(pattern[i], [&](Row row) {
      if (orthogonal(row, pattern[first]) || orthogonal(row, with_minus)) rows.push_back(row);
    });
  }
  if (cube.chosen.empty()) rows.insert(rows.end(), {pattern[first], normalised(with_minus)});
  sort_rows(rows, n);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  list_candidates(cube, rows, HUGE_VAL);
  return cube;
}

void impose_general_rules(Cube& cube) {
  if (cube.missing() == 0) return;
  if (cube.places && cube.places->has_supports()) impose_signs(cube);
  impose_columns(cube);
  if (!Rules(cube).closure) impose_orderly(cube);
}

}  // namespace weighing
