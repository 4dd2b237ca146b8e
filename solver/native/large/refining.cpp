#include "refining.hpp"

#include <algorithm>
#include <cstdlib>
#include <unordered_map>

#include "base/wide.hpp"

namespace weighing::large {
namespace {

using Hash32 = std::uint32_t;

// Past this order all sets of four rows cost more than the search can lose without them, if the
// matrix has a large group; and without one, it is out of reach either way.
constexpr int kAllFoursTo = 512;
constexpr std::size_t kSmallCell = 8;
constexpr int kRounds = 12;

int count_cells(std::vector<Colour> colours) {
  std::sort(colours.begin(), colours.end());
  return std::unique(colours.begin(), colours.end()) - colours.begin();
}

// Each signed line learns the colours of the signed lines across it where its entry is +1.
ALSO_WIDE void look_across(const std::int8_t* lines, int n, const std::vector<Colour>& across,
                           std::vector<Colour>& colours) {
  std::vector<Hash32> even(n), odd(n);
  for (int j = 0; j < n; ++j) {
    even[j] = Hash32(across[2 * j]) + Hash32(across[2 * j + 1]);
    odd[j] = Hash32(across[2 * j]) - Hash32(across[2 * j + 1]);
  }
  for (int i = 0; i < n; ++i, lines += n) {
    Hash32 both = 0, signs = 0;
    for (int j = 0; j < n; ++j) both += lines[j] ? even[j] : 0, signs += Hash32(lines[j]) * odd[j];
    colours[2 * i] = mix(colours[2 * i] + Hash32(both + signs));
    colours[2 * i + 1] = mix(colours[2 * i + 1] + Hash32(both - signs));
  }
}

// Each row learns the colours of the other rows, with those of its pairs with them.
ALSO_WIDE void look_along(const Hash32* pairs, int n, std::vector<Colour>& colours) {
  std::vector<Hash32> others(n);
  for (int j = 0; j < n; ++j) others[j] = mix(colours[2 * j] + colours[2 * j + 1]) | 1;
  for (int i = 0; i < n; ++i, pairs += n) {
    Hash32 sum = 0;
    for (int j = 0; j < n; ++j) sum += pairs[j] * others[j];
    colours[2 * i] = mix(colours[2 * i] + sum), colours[2 * i + 1] = mix(colours[2 * i + 1] + sum);
  }
}

// Sums of sums would cancel much, so each pair's colour is mixed before it is used or added to.
ALSO_WIDE void stir(PairColours& pairs) {
  for (Hash32& h : pairs) h = (h ^ h >> 16) * 0x7FEB352Du, h = (h ^ h >> 15) * 0x846CA68Bu + 1;
}

}  // namespace

Colour Colouring::invariant() const {
  Colour sum = 0;
  for (Colour colour : rows) sum += colour;
  // The finest colourings come first, as they have the smallest trees.
  return Colour(rows.size() - row_cells) << 48 | sum >> 16;
}

std::vector<int> Colouring::target(bool largest) const {
  std::unordered_map<Colour, std::vector<int>> cells;
  for (std::size_t point = 0; point < rows.size(); ++point) cells[rows[point]].push_back(point);
  const std::vector<int>* best = nullptr;
  for (const auto& [colour, cell] : cells)
    if (cell.size() > 1 && (!best || (std::pair(cell.size(), colour) >
                                      std::pair(best->size(), rows[best->front()])) == largest))
      best = &cell;
  return *best;
}

Refiner::Refiner(const std::int8_t* entries, int n)
    : n_(n), entries_(entries, entries + n * n), transposed_(n * n), profile_(entries, n) {
  for (int i = 0; i < n; ++i)
    for (int j = 0; j < n; ++j) transposed_[j * n + i] = entries[i * n + j];
}

void Refiner::refine(Colouring& c) const {
  for (int round = 0, cells = 0; round < kRounds; ++round) {
    look_along(c.pairs.data(), n_, c.rows);
    look_across(transposed_.data(), n_, c.rows, c.columns);
    look_across(entries_.data(), n_, c.columns, c.rows);
    c.row_cells = count_cells(c.rows);
    if (c.discrete() || c.row_cells == cells) return;
    cells = c.row_cells;
  }
}

Colouring Refiner::root() const {
  Colouring c{std::vector<Colour>(2 * n_), std::vector<Colour>(2 * n_), PairColours(n_ * n_)};
  profile_.add_meetings(c.pairs);
  stir(c.pairs);
  refine(c);
  return c;
}

bool Refiner::needs_fours(const Colouring& root) const {
  return n_ <= kAllFoursTo && root.target(false).size() > kSmallCell;
}

void Refiner::add_fours(const Permutations& known, Colouring& root) const {
  profile_.add_all(known, root.pairs);
  stir(root.pairs);
  refine(root);
}

Colouring Refiner::child(const Colouring& parent, const std::vector<int>& path, bool hasty) const {
  Colouring c = parent;
  c.rows[path.back()] = mix(~c.rows[path.back()]);
  refine(c);
  if (c.discrete() || (hasty && path.size() == 1)) return c;
  if (path.size() == 1)
    profile_.add_through(path[0] / 2, c.pairs);
  else
    profile_.add_through(path[0] / 2, path.back() / 2, c.pairs);
  stir(c.pairs);
  refine(c);
  return c;
}

}  // namespace weighing::large
