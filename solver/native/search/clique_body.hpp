// The search of clique.hpp, for one instruction set; see base/isa.hpp.

#include "row_sets_body.hpp"
#include "word_graph_body.hpp"

class CliqueSearch : public SearchState {
 public:
  using SearchState::SearchState;

  void solve(Node* node) {
    if (node->chosen.rows == n_) return report();
    ++nodes;
    const Plan plan = choose(*node);
    if (plan.in_word) return in_word(node, plan);
    if (!plan.need) return;
    int members = count_set(*node);
    for (int w = 0; members >= plan.need; ++w)
      while (node->set[w] && members >= plan.need) {
        const int size = take(*node, 64 * w + lowest(node->set[w]));
        int met = 0;
        for (int i = 0; i < size; ++i) {
          met += is_member(node->set.data(), taken_[i]);
          drop_member(node->set.data(), taken_[i]), drop_member(node->alive.data(), taken_[i]);
        }
        members -= met;
        if (narrow(*node, size) && meets(*node, plan.need - met) && descend(node, size))
          solve(node + 1);
      }
  }

 private:
  static void begin(Node& node, int n) {
    node.slices.assign(node.rows.data(), node.count, n);
    if (const std::size_t stride = node.slices.stride(); node.child.size() < stride)
      node.set.resize(std::max(stride, node.set.size())), node.child.resize(stride);
    node.slices.all(node.alive);
  }

  // The set is left in the node. No need means that the counts refute it.
  struct Plan {
    int need = 0;
    bool in_word = false;
    int size = 0;          // of the set, if it is settled in a word
    int zero_column = -1;  // if the set is that of a column's zeros
  };

  static int count_set(const Node& node) {
    int count = 0;
    for (int w = 0; w < node.slices.words(); ++w) count += ones(node.set[w]);
    return count;
  }

  static bool meets(const Node& node, int need) {
    for (int w = 0; w < node.slices.words() && need > 0; ++w)
      need -= ones(node.set[w] & node.child[w]);
    return need <= 0;
  }

  Sight sight(const Node& node) {
    const int known = (&node - (&node != root()))->chosen.rows;
    return {picked_, node.chosen.rows, known, node.rows.data(), node.slices};
  }

  // Drops the rows that the rules bar. False if too few are left.
  bool tidy(Node& node) {
    const int words = node.slices.words();
    for (int w = 0; w < words; ++w) node.set[w] = 0;
    for (const Rule::Held& rule : cube_.rules) rule->bar(sight(node), node.set.data());
    for (int w = 0; w < words; ++w) node.alive[w] &= ~node.set[w];
    if (cube_.places) {
      Tag* tag = node.tags.data();
      for_members(node.alive.data(), words, [&](int i) { *tag++ = node.tags[i]; });
    }
    const int kept = gather(node.rows.data(), node.alive.data(), words, node.rows.data());
    if (kept < n_ - node.chosen.rows) return false;
    if (std::exchange(node.count, kept) != kept) begin(node, n_);
    return true;
  }

  // Gives a node its own list: that of its host, without the rows of its `set`.
  void own_rows(Node& node) const {
    const Node& host = *std::exchange(node.host, nullptr);
    const int words = host.slices.words();
    for (int w = 0; w < words; ++w) node.set[w] = host.child[w] & ~node.set[w];
    node.reserve(node.count, false);
    node.count = gather(host.rows.data(), node.set.data(), words, node.rows.data());
    begin(node, n_);
  }

  // The cheapest set to settle in a word, if any is cheap. No need means that a column refutes it.
  std::optional<Plan> word_plan(Node& node) {
    const Slices& slices = node.holder().slices;
    const Word* among = (node.host ? node.host->child : node.alive).data();
    const int missing = n_ - node.chosen.rows;
    int sizes[kMaxOrder + 3];
    column_sizes(slices, among, sizes);
    // A set is 2j for a column's non-zero entries, 2j + 1 for its zeros, and 2n for all the rows.
    const auto key = [](Word cost, int set) { return cost << 8 | set; };
    Word best = key(costs_(missing, node.count), 2 * n_), look_up = ~Word{0};
    int spare = 0;
    for (int j = 0; j < n_; ++j) {
      const int need = node.chosen.left[j], zeros = node.count - sizes[j];
      spare |= (sizes[j] - need) | (zeros - (missing - need));
      best = std::min({best, key(costs_(need, sizes[j]), 2 * j),
                       key(costs_(missing - need, zeros), 2 * j + 1)});
      if (zeros > 64 && unsigned(missing - need - 1) < 2)
        look_up = std::min(look_up, key(zeros, 2 * j + 1));
    }
    if (spare < 0) return Plan{};
    best = best < key(kMostWordCost, 0) ? std::min(best, look_up) : look_up;
    if (node.count <= std::min(64, kFewToSpare * missing)) best = 2 * n_;
    if (!plain_ || !~best) return std::nullopt;

    const int j = int(best & 255) / 2;
    const bool zeros = best % 2 || j == n_;
    const Word *plus = slices.holding(2 * j), *minus = slices.holding(2 * j + 1);
    for (int w = 0; w < slices.words(); ++w)
      node.set[w] = ((plus[w] | minus[w]) ^ -Word{zeros}) & among[w];
    if (j == n_) return Plan{missing, true, node.count};
    const int need = node.chosen.left[j];
    return zeros ? Plan{missing - need, true, node.count - sizes[j], j}
                 : Plan{need, true, sizes[j]};
  }

  Plan choose(Node& node) {
    if (!node.host) begin(node, n_);
    if (node.count > kLongList && &node != root() && !tidy(node)) return {};
    if (node.count < kMostCounted)
      if (const std::optional<Plan> plan = word_plan(node)) return *plan;
    if (node.host) std::fill(node.set.begin(), node.set.end(), 0), own_rows(node);

    const Slices& slices = node.slices;
    const int words = slices.words();
    census_.take(slices, node.chosen, rules_.shared_places);
    Demand demand = census_.tightest;
    if (demand.slack() > kLittleSlack) demand = tightest(cube_, sight(node), census_);
    int slack = demand.slack();
    const int place = cube_.places && slack > 0
                          ? tightest_place(node.tags.data(), node.count, node.quotas,
                                           cube_.places->count(), slack)
                          : -1;
    if (slack < 0) return {};
    for (int w = 0; w < words; ++w) node.set[w] = 0;
    if (place >= 0)
      return add_place(node.tags.data(), node.count, place, node.set.data()),
             Plan{node.quotas[place]};
    slices.add(demand.shape, node.set.data());
    for (int w = 0; w < words; ++w) node.set[w] &= node.alive[w];
    // Without zeros, each set needs exactly so many.
    const bool exact = plain_ && cube_.k == n_ && demand.need <= WordCosts::kMostNeed;
    const int size = exact ? count_set(node) : 0;
    return {demand.need, exact && size <= 64, size};
  }

  // Solves what is left beside each clique of the set. The set needs exactly so many, so none of
  // its other rows are left.
  void in_word(Node* node, const Plan& plan) {
    const Node& holder = node->holder();
    const int depth = node->chosen.rows, words = holder.slices.words();
    for (int w = 0; w < words && !node->host; ++w) node->alive[w] &= ~node->set[w];

    const Row odd = plan.zero_column < 0
                        ? 0
                        : due_among_zeros(picked_, depth, n_, cube_.k, bit(2 * plan.zero_column));
    auto visit = [&] {
      Row left = odd;
      for (int i = 0; i < plan.need; ++i) left ^= support(picked_[depth + i]);
      if (plan.zero_column >= 0 && left) return;
      if (node->host && depth + plan.need < n_) own_rows(*node);
      if (narrow(*node, plan.need) && descend(node, plan.need)) solve(node + 1);
    };
    if (plan.size > 64) return by_supports(*node, plan.size, plan.need, odd, visit);
    assert(plan.need > 0 && depth + plan.need <= n_);
    WordGraph graph;
    if (plan.size < 4 * words)
      gather_few(holder.rows.data(), node->set.data(), words, graph.rows);
    else
      gather(holder.rows.data(), node->set.data(), words, graph.rows);
    for (int v = 0; v < Edges::kPadding; ++v) graph.rows[plan.size + v] = 0;
    graph.picks = picked_ + depth;
    if (plan.need > 1)
      graph.edges.join(graph.rows, plan.size, n_, rules_.most_shared,
                       plan.need >= WordGraph::kPeeledNeed);
    graph.cliques(plan.size == 64 ? ~Word{0} : (Word{1} << plan.size) - 1, 0, plan.need, visit);
  }

  // The same for the last one or two zeros of a column, from a set of any size. The supports of
  // those rows add up to `odd`, so each is looked up.
  template <class Visit>
  void by_supports(Node& node, int size, int need, Row odd, Visit& visit) {
    Row* picks = picked_ + node.chosen.rows;
    const int bits = highest(size) + 3;
    auto slot = [=](Row ones) { return mix(ones) * 0x9e3779b97f4a7c15 >> (64 - bits); };
    node.members.resize(size + 8), node.earlier.resize(size), node.last.assign(1 << bits, -1);
    const Node& holder = node.holder();
    gather(holder.rows.data(), node.set.data(), holder.slices.words(), node.members.data());
    for (int v = 0; v < size; ++v) {
      const Row row = picks[0] = node.members[v], rest = odd ^ support(row);
      if (need == 1 && !rest) visit();
      if (need == 1 || ones(rest & support(row)) > rules_.most_shared) continue;
      for (int u = node.last[slot(rest)]; u >= 0; u = node.earlier[u])
        if (picks[1] = node.members[u]; ones(row & picks[1]) == ones(row & negated(picks[1])))
          visit();
      node.earlier[v] = std::exchange(node.last[slot(support(row))], v);
    }
  }

  // Notes a row, with those that must be chosen with it, and gives their number.
  int take(const Node& node, int position) {
    assert(!node.host && position < node.count && is_member(node.alive.data(), position));
    const int depth = node.chosen.rows;
    taken_[0] = position, picked_[depth] = node.rows[position];
    if (cube_.places) picked_tags_[depth] = node.tags[position];
    return rules_.closure ? take_images(node) : 1;
  }

  // Leaves in `child` the rows that are adjacent to those just picked. False if they are too few.
  bool narrow(Node& node, int size) {
    const int depth = node.chosen.rows, missing = n_ - depth - size;
    left_ = 0;
    for (int i = 0; i < size && missing > 0; ++i) {
      left_ = node.slices.orthogonal_to(picked_[depth + i], rules_.most_shared,
                                        (i ? node.child : node.alive).data(), node.child.data());
      if (left_ < missing) return false;
    }
    return missing >= 0;
  }

  bool descend(Node* node, int size) {
    Node& next = node[1];
    const int depth = node->chosen.rows, missing = n_ - depth - size;
    assert(missing == 0 || (missing > 0 && left_ >= missing));
    if (!missing) return next.chosen.rows = n_, true;
    next.count = left_, next.host = plain_ && left_ <= kLongList ? node : nullptr;
    if (next.host) {
      if (next.set.size() < node->set.size()) next.set.resize(node->set.size());
    } else {
      next.reserve(left_, bool(cube_.places));
      gather(node->rows.data(), node->child.data(), node->slices.words(), next.rows.data());
      if (cube_.places && !place(*node, next)) return false;
    }
    next.chosen = node->chosen;
    for (int i = 0; i < size; ++i) next.chosen.add(picked_[depth + i]);
    return true;
  }
};

inline std::uint64_t list_cliques(const Cube& cube, bool lex, const Found& found) {
  CliqueSearch search(cube, lex, found);
  if (cube.size() >= cube.missing()) search.solve(search.root());
  search.flush();
  return search.nodes;
}
