#include "counts.hpp"

#include <algorithm>

#include "base/isa.hpp"
#include "places.hpp"

namespace weighing {
namespace {

#define ISA_BODY "cube/counts_body.hpp"
#include "base/each_isa.hpp"

template <class Visit>
void for_demands(const Census& census, int n, Visit visit) {
  for (int kind = 0; kind < 3; ++kind)
    for (int i = 0; i < n; ++i)
      for (int j = 0; j <= i; ++j)
        if (census.need[kind][i][j] > 0) visit(census.demand(kind, i, j));
}

MustMeet set_of(const Demand& demand, const Slices& candidates) {
  RowSet members(candidates.stride()), all;
  candidates.add(demand.shape, members.data());
  candidates.all(all);
  int size = 0;
  for (std::size_t w = 0; w < all.size(); ++w) size += popcount(members[w] &= all[w]);
  return {size >= demand.need, demand.need, std::move(members)};
}

}  // namespace

Columns::Columns(const Cube& cube) {
  std::fill_n(left, kMaxOrder, cube.k);
  for (const Row row : cube.chosen) add(row);
}

void Columns::add(Row row) { ON_CURRENT_ISA(add_row(*this, row)); }

void Census::take(const Slices& candidates, const Columns& chosen, const Square* shared_places) {
  const int n = candidates.order();
  count = candidates.size();
  candidates.count_pairs(both, differ);
  const int key = ON_CURRENT_ISA(fill_needs(*this, n, chosen, shared_places));
  tightest = demand(key >> 12 & 3, key >> 6 & 63, key & 63);
  if (key < 1 << 30) return;
  for_demands(*this, n, [&](const Demand& other) {
    if (other.slack() < tightest.slack()) tightest = other;
  });
}

Demand Census::demand(int kind, int i, int j) const {
  const Row columns = Row{3} << 2 * i | Row{3} << 2 * j;
  const int due = need[kind][i][j];
  if (kind == kZero) return {{columns, 0}, due, count - both[i][i] - both[j][j] + both[i][j]};
  const Shape shape{columns, bit(2 * j) | bit(2 * i + kind)};
  return {shape, due, kind == kDiffer ? differ[i][j] : both[i][j] - differ[i][j]};
}

int tightest_place(const Tag* tags, int count, const std::uint8_t* quotas, int places, int& slack) {
  int sizes[2][kMaxOrder] = {}, best = -1;
  for (int i = 0; i < count; ++i) ++sizes[i & 1][tags[i] / 2];
  for (int place = 0; place < places; ++place)
    if (const int spare = sizes[0][place] + sizes[1][place] - quotas[place];
        quotas[place] && spare < slack)
      best = place, slack = spare;
  return best;
}

void add_place(const Tag* tags, int count, int place, Word* set) {
  for (int i = 0; i < count; ++i) set[i / 64] |= Word(tags[i] / 2 == place) << i % 64;
}

MustMeet must_meet(const Cube& cube, const Slices& candidates) {
  if (cube.size() < cube.missing()) return {false, 0, {}};
  if (cube.missing() == 0) return {true, 0, {}};
  Census census;
  census.take(candidates, Columns(cube), Rules(cube).shared_places);
  if (census.tightest.slack() < 0) return {false, 0, {}};
  const int count = int(cube.chosen.size());
  const Demand best = tightest(
      cube, {cube.chosen.data(), count, count, cube.candidates.data(), candidates}, census);
  int slack = best.slack();
  const int place = tightest_place(cube.tags.data(), int(cube.tags.size()), cube.quotas.data(),
                                   int(cube.quotas.size()), slack);
  if (place < 0) return set_of(best, candidates);
  MustMeet set{slack >= 0, cube.quotas[place], RowSet(candidates.stride())};
  add_place(cube.tags.data(), cube.size(), place, set.members.data());
  return set;
}

MustMeet must_meet(const Cube& cube) {
  thread_local Slices candidates;
  candidates.assign(cube.candidates.data(), cube.size(), cube.n);
  return must_meet(cube, candidates);
}

}  // namespace weighing
