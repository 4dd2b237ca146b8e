#include "orderly.hpp"

#include <algorithm>

#include "cube/split.hpp"

namespace weighing {
namespace {

// The sequences grow as a power of this.
constexpr std::size_t kLevels = 3;
// Past this many rows, or this many sequences, narrowing costs more than it saves.
constexpr std::size_t kMostRows = 8;
constexpr std::size_t kMostPasses = 64;

// Goes through the sequences of some rows that the group moves to the leaders that were taken.
class Sequences {
 public:
  struct Sequence {
    Perm g;  // moves the sequence to the leaders
    Lines rows;
    int length;
    bool own;  // whether it is the leaders themselves
  };

  Sequences(const std::vector<const Cube*>& path, const Candidate* rows, int count)
      : path_(path), rows_(rows), count_(count), levels_(int(std::min(kLevels, path.size()))) {}

  int levels() const { return levels_; }

  // False if one of them goes on to a smaller child number. Else `visit` has seen each, and the
  // empty one. Those of the full length come without their element.
  template <class Visit>
  bool all(Visit visit, const Sequence& at = {Perm::identity(), 0, 0, true}) const {
    visit(at);
    if (at.length == levels_) return true;
    const Split& split = *path_[at.length]->parent;
    const int taken = path_[at.length]->taken;
    const Mover mover(split.cube(), at.g);
    for (int i = 0; i < count_; ++i) {
      if (at.rows >> i & 1) continue;
      const Candidate image = mover(rows_[i]);
      const int rank = split.rank(image);
      if (rank < taken) return false;
      if (rank > taken) continue;
      Sequence next{at.g, at.rows | Lines{1} << i, at.length + 1,
                    at.own && rows_[i] == split.leader(taken)};
      if (next.length < levels_) next.g = at.g.then(split.to_leader(image), split.cube().n);
      if (!all(visit, next)) return false;
    }
    return true;
  }

 private:
  const std::vector<const Cube*>& path_;
  const Candidate* rows_;
  const int count_, levels_;
};

class OrderlyRule : public Rule {
 public:
  explicit OrderlyRule(const Cube& root) : given_(int(root.chosen.size())) {}

  Held narrow(Cube& cube, int /*known*/) const override {
    const std::vector<const Cube*> path = lineage(cube);
    if (path.size() < 2 || path.size() > kMostRows) return shared_from_this();
    const int count = int(path.size());
    Candidate rows[kMostRows];
    for (int i = 0; i < count; ++i) rows[i] = cube.choice(given_ + i);
    const Sequences sequences(path, rows, count);
    // The others have had their pass higher up.
    std::vector<Sequences::Sequence> fresh;
    const bool least = sequences.all([&](const Sequences::Sequence& found) {
      if (!found.own && found.length < sequences.levels() &&
          (found.rows >> (count - 1) || found.length == count - 1))
        fresh.push_back(found);
    });
    RowSet kept((cube.size() + 63) / 64);
    if (!least) cube.keep(kept.data());
    // Leaving out some passes but not others would favour rows that the group relates.
    if (!least || fresh.size() > kMostPasses) return shared_from_this();
    for (const Sequences::Sequence& found : fresh) {
      const Cube& taken = *path[found.length];
      const Mover mover(cube, found.g);
      for (int at = 0; at < cube.size(); at += 64) {
        Candidate images[64];
        const int size = std::min(64, cube.size() - at);
        for (int i = 0; i < size; ++i) images[i] = mover(cube.candidate(at + i));
        kept[at / 64] = taken.parent->ranked_from(taken.taken, images, size);
      }
      cube.keep(kept.data());
    }
    return shared_from_this();
  }

  bool counts(const Cube& cube, const Candidate* solution,
              std::vector<int>& meetings) const override {
    const std::vector<const Cube*> path = lineage(cube);
    std::vector<Candidate> rows(solution, solution + cube.n);
    for (int i = 0; i < given_; ++i)
      rows.erase(std::remove(rows.begin(), rows.end(), cube.choice(i)), rows.end());
    const Sequences sequences(path, rows.data(), int(rows.size()));
    int whole = 0;
    if (!sequences.all([&](const auto& found) { whole += found.length == sequences.levels(); }))
      return false;
    for (int level = 0; level < sequences.levels(); ++level) meetings[level] = level ? 1 : whole;
    return true;
  }

 private:
  int given_;  // the root's rows, which the group only permutes
};

}  // namespace

void impose_orderly(Cube& cube) {
  if (!cube.group->trivial()) impose(cube, std::make_shared<OrderlyRule>(cube));
}

}  // namespace weighing
