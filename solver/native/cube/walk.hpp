// A depth-first walk over a graph's tree of cubes that can stop anywhere and say what is left.
#pragma once

#include "split.hpp"

namespace weighing {

using Path = std::vector<int>;

// The cube at `path`, without its children before `first`.
struct Part {
  Path path;
  int first;
  double share;  // of the whole graph's work; a guess
};

// The share of the pairs of candidates that are adjacent, judged by evenly spaced ones.
double density(const Cube& cube);

// A cube is not split further once its group and its list of candidates are both this small.
// A dense cube counts as larger than it is: its search grows far faster with the candidates.
struct LeafSize {
  double order, rows;
  bool holds(const Cube& cube) const;
};

class Walk {
 public:
  Walk(Cube root, LeafSize leaf) : root_(std::move(root)), leaf_(leaf) {}
  Walk(const Walk&) = delete;

  // Confines the walk to one part. Splits along the way there are reused.
  void seek(const Path& path, int first);

  // The next leaf. Gives nothing at the end, and also after a while without one.
  std::optional<Cube> next();
  // Goes on with the children of the last leaf, if it can have any. `seek` follows such paths too.
  bool divide(Cube cube, const MustMeet& set);
  bool finished() const;

  // What `next` has not reached yet: a part per level, but for the first `singles` children
  // from the top, which are a part each.
  std::vector<Part> rest(int singles) const;

  // Of the last leaf.
  Path path() const;

  std::uint64_t nodes = 0;  // cubes made, the refuted ones included

 private:
  struct Frame {
    std::shared_ptr<const Split> split;
    int taken, next, end;
  };

  std::optional<Cube> enter(Cube cube, const MustMeet& set);

  Cube root_;
  LeafSize leaf_;
  bool root_due_ = true;
  std::vector<Frame> stack_;
};

}  // namespace weighing
