#include "statement.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>

#include "cube/rule.hpp"

namespace weighing {
namespace {

// A greedy cover of a graph's edges by cliques. A set grows by the vertex that is adjacent to all
// its members, and new to most of them. If `kWords` is not 0 it is the length of a line of `graph`,
// so that the loops over a short line unroll.
template <int kWords>
void cover_edges(const RowSet& graph, int count, const Statement::Visit& visit) {
  constexpr int kTiers = 5;
  const int words = kWords ? kWords : (count + 63) / 64;
  RowSet open = graph, room(kWords ? 0 : (kTiers + 2) * words);
  Word fixed[(kTiers + 2) * std::max(kWords, 1)];
  // Tier t holds the vertices that are new to more than t members.
  Word* const tiers = kWords ? fixed : room.data();
  Word* const may_join = tiers + kTiers * words;
  Word* const inside = may_join + words;
  std::vector<int> set;
  for (int v = 0; v < count;) {
    const Word* const first = &open[std::size_t(v) * words];
    if (std::all_of(first, first + words, std::logical_not())) {
      ++v;
      continue;
    }
    std::fill_n(tiers, (kTiers + 2) * words, 0);
    std::fill_n(may_join, words, ~Word{0});
    for (int next = v;;) {
      const std::size_t line = std::size_t(next) * words;
      int reached = 0;  // a bit for each tier with a vertex that may join
      for (int w = 0; w < words; ++w) {
        inside[w] |= Word{next / 64 == w} << next % 64;
        may_join[w] &= graph[line + w];
        for (int t = kTiers - 1; t >= 0; --t) {
          tiers[t * words + w] |= (t ? tiers[(t - 1) * words + w] : ~Word{0}) & open[line + w];
          reached |= int((tiers[t * words + w] & may_join[w]) != 0) << t;
        }
      }
      if (!reached) break;
      const Word* const best = tiers + highest(reached) * words;
      for (int w = words - 1; w >= 0; --w) {
        const Word found = best[w] & may_join[w];
        const int place = 64 * w + lowest(found | Word{1} << 63);
        next = found ? place : next;
      }
    }
    set.clear();
    for_members(inside, words, [&](int member) {
      set.push_back(member);
      for (int w = 0; w < words; ++w) open[std::size_t(member) * words + w] &= ~inside[w];
    });
    visit(set, 1);
  }
}

}  // namespace

Statement::Statement(const Cube& cube) : cube_(cube), slices_(cube.candidates, cube.n) {
  if (cube.missing() == 0) return;
  census_.take(slices_, Columns(cube), Rules(cube).shared_places);
  ranked_.reserve(3 * cube.n * (cube.n + 1) / 2);
  for (int kind = 0; kind < 3; ++kind)
    for (int i = 0; i < cube.n; ++i)
      for (int j = 0; j <= i; ++j)
        if (census_.need[kind][i][j] > 0) {
          const int slack = census_.demand(kind, i, j).slack() + 4 * kMaxOrder;
          assert(slack >= 0);
          ranked_.push_back(Word(slack) << 24 | kind << 16 | i << 8 | j);
        }
}

// For each candidate in turn, the set of the others that it clashes with.
RowSet Statement::clashes() const {
  const Rules rules(cube_);
  const int words = slices_.words();
  RowSet all, adjacent(slices_.stride()), clash(std::size_t(cube_.size()) * words);
  Rows rows(cube_.size() + 8);
  Tags tags;
  slices_.all(all);
  for (int v = 0; v < cube_.size(); ++v) {
    slices_.orthogonal_to(cube_.candidates[v], rules.most_shared, all.data(), adjacent.data());
    if (!rules.pairwise.empty()) {
      tags.clear();
      for_members(adjacent.data(), words, [&](int u) { tags.push_back(cube_.tags[u]); });
      const int count = gather(cube_.candidates.data(), adjacent.data(), words, rows.data());
      const int kept = rules.keep(cube_.candidate(v), rows.data(), tags.data(), count);
      int at = 0;
      for_members(adjacent.data(), words, [&](int u) {
        if (at < kept && cube_.candidate(u) == Candidate{rows[at], tags[at]})
          ++at;
        else
          drop_member(adjacent.data(), u);
      });
    }
    add_member(adjacent.data(), v);
    for (int w = 0; w < words; ++w) clash[std::size_t(v) * words + w] = all[w] & ~adjacent[w];
  }
  return clash;
}

void Statement::conflicts(const Visit& visit) const {
  const int words = slices_.words();
  const auto cover = words == 1   ? cover_edges<1>
                     : words == 2 ? cover_edges<2>
                     : words == 3 ? cover_edges<3>
                     : words == 4 ? cover_edges<4>
                                  : cover_edges<0>;
  cover(clashes(), cube_.size(), visit);
}

void Statement::exact_counts(const Visit& visit) const {
  std::vector<int> members(cube_.size());
  std::iota(members.begin(), members.end(), 0);
  visit(members, cube_.missing());
  for (int place = 0; place < int(cube_.quotas.size()); ++place) {
    if (!cube_.quotas[place]) continue;
    members.clear();
    for (int i = 0; i < cube_.size(); ++i)
      if (cube_.tags[i] / 2 == place) members.push_back(i);
    visit(members, cube_.quotas[place]);
  }
}

void Statement::column_counts(std::size_t first, std::size_t last, const Visit& visit) {
  last = std::min(last, ranked_.size());
  if (sorted_ < last) {
    const auto from = ranked_.begin() + long(sorted_), to = ranked_.begin() + long(last);
    std::nth_element(from, to, ranked_.end());
    std::sort(from, to);
    sorted_ = last;
  }
  RowSet set(slices_.stride());
  std::vector<int> members;
  members.reserve(cube_.size());
  for (std::size_t at = first; at < last; ++at) {
    const auto byte = [key = ranked_[at]](int place) { return int(key >> 8 * place & 255); };
    const Demand demand = census_.demand(byte(2), byte(1), byte(0));
    std::fill(set.begin(), set.end(), 0);
    slices_.add(demand.shape, set.data());
    members.clear();
    for_members(set.data(), slices_.words(), [&](int i) {
      if (i < cube_.size()) members.push_back(i);
    });
    visit(members, demand.need);
  }
}

}  // namespace weighing
