#include "group.hpp"

#include <stdexcept>

namespace weighing {

Perm Perm::identity() {
  Perm g;
  for (int j = 0; j < kMaxOrder; ++j) g.to[j] = 2 * j;
  return g;
}

Perm Perm::negation(int n) {
  Perm g = identity();
  for (int j = 0; j < n; ++j) g.to[j] ^= 1;
  return g;
}

Group::Group(int n) : n_(n), levels_(n) {
  levels_[0].generators.push_back(Perm::negation(n));
  reach(0, Perm::negation(n));
}

// Divides g by the table from level `from` on. Gives the level at which that fails, or n.
int Group::sift(Perm& g, int from) const {
  for (int j = from; j < n_; ++j) {
    if (g.to[j] == 2 * j) continue;
    int place = levels_[j].place[g.to[j]];
    if (place < 0) return j;
    g = g.then(levels_[j].back[place], n_);
  }
  return n_;
}

// Records g as the way to its image of the level's base point, if that image is new.
bool Group::reach(int level, const Perm& g) {
  Level& at = levels_[level];
  if (g.to[level] == 2 * level || at.place[g.to[level]] >= 0) return false;
  at.place[g.to[level]] = std::int8_t(at.forth.size());
  at.forth.push_back(g);
  at.back.push_back(g.inverse(n_));
  return true;
}

// add_generator and close are the deterministic Schreier-Sims method in Knuth's arrangement.
void Group::add_generator(int level, const Perm& g) {
  Perm rest = g;
  if (sift(rest, level) == n_) return;
  if (level == 0) generators_.push_back(g);
  levels_[level].generators.push_back(g);
  std::size_t known = levels_[level].forth.size();
  close(level, g);
  for (std::size_t i = 0; i < known; ++i) close(level, levels_[level].forth[i].then(g, n_));
}

void Group::close(int level, const Perm& g) {
  Level& at = levels_[level];
  if (reach(level, g)) {
    for (const Perm& next : at.generators) close(level, g.then(next, n_));
  } else {
    bool fixes = g.to[level] == 2 * level;
    add_generator(level + 1, fixes ? g : g.then(at.back[at.place[g.to[level]]], n_));
  }
}

Group::Group(int n, const std::vector<Perm>& generators) : Group(n) {
  for (const Perm& g : generators) add_generator(0, g);
}

Group::Group(const Group& parent, std::size_t index, const std::function<Perm()>& draw)
    : Group(parent.n_) {
  // A table that lacks an entry is short by a factor of 64/63 at least, far above rounding.
  const double enough = parent.size() / double(index) * 0.995;
  for (int tries = 0; size() < enough; ++tries) {
    if (tries > 100000) throw std::logic_error("a stabiliser does not reach its order");
    Perm g = draw();
    int level = sift(g, 0);
    if (level == n_) continue;
    generators_.push_back(g);
    Level& at = levels_[level];
    at.generators.push_back(g);
    reach(level, g);
    for (std::size_t i = 0; i < at.forth.size(); ++i)
      for (const Perm& next : at.generators)
        if (at.place[next.point(at.forth[i].to[level])] < 0)
          reach(level, at.forth[i].then(next, n_));
  }
}

std::vector<int> Group::order_factors() const {
  std::vector<int> factors;
  for (const Level& level : levels_)
    if (!level.forth.empty()) factors.push_back(int(level.forth.size()) + 1);
  return factors;
}

double Group::size() const {
  double product = 1;
  for (const Level& level : levels_) product *= double(level.forth.size() + 1);
  return product;
}

Perm Group::random(Random& source) const {
  Perm g = Perm::identity();
  for (int j = n_ - 1; j >= 0; --j) {
    const std::vector<Perm>& ways = levels_[j].forth;
    if (ways.empty()) continue;
    if (std::size_t i = source.below(ways.size() + 1); i < ways.size()) g = g.then(ways[i], n_);
  }
  return g;
}

std::vector<Perm> Group::elements() const {
  std::vector<Perm> all{Perm::identity()};
  for (int j = n_ - 1; j >= 0; --j) {
    std::size_t known = all.size();
    for (const Perm& way : levels_[j].forth)
      if (j > 0 || way.to[0] % 2 == 0)
        for (std::size_t i = 0; i < known; ++i) all.push_back(all[i].then(way, n_));
  }
  all.erase(all.begin());
  return all;
}

}  // namespace weighing
