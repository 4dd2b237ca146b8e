#include "walk.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace weighing {
namespace {

// Lower values move the search from the backend to the splitter, for little gain.
constexpr double kOrdinaryDensity = 0.46;
// A bound above this is meant for sparse cubes. At the ordinary density, a tenth of it is allowed,
// and less under a group, since a backend searches all the images of a solution.
constexpr double kOrdinaryRows = 1200;
// Under such a bound, the children of a cube of this size cost more to make than they save, at any
// density. With a group the size is less.
constexpr double kFewRows = 720;

}  // namespace

double density(const Cube& cube) {
  constexpr int kSamples = 8, kMostRows = 256;
  const int step = 1 + cube.size() / kMostRows, most_shared = Rules(cube).most_shared;
  Row rows[kMostRows];
  int count = 0, edges = 0;
  for (int i = 0; i < cube.size(); i += step) rows[count++] = cube.candidates[i];
  if (!count) return 0;
  thread_local Slices slices;
  slices.assign(rows, count, cube.n);
  RowSet all, adjacent(slices.stride());
  slices.all(all);
  for (int i = 0; i < kSamples; ++i)
    edges +=
        slices.orthogonal_to(rows[i * count / kSamples], most_shared, all.data(), adjacent.data());
  return double(edges) / (kSamples * count);
}

bool LeafSize::holds(const Cube& cube) const {
  const int count = int(cube.candidates.size());
  if (count <= cube.missing()) return true;
  if (count > rows) return false;
  const Group* closure = Rules(cube).closure;
  const double symmetry = cube.group->size() / (closure ? closure->size() : 2);
  if (2 * symmetry > order) return false;
  // However sparse it is, it may be full of solutions, and each would be met once for each image.
  if (rows > kOrdinaryRows && count * symmetry > rows) return false;
  if (rows > kOrdinaryRows && count * std::sqrt(symmetry) <= kFewRows) return true;
  const double excess = density(cube) / kOrdinaryDensity;
  return count * excess * excess * excess <=
         (rows > kOrdinaryRows ? std::max(kOrdinaryRows, rows / 10) / symmetry : rows);
}

// Gives the cube back if it is a leaf; else descends into it.
std::optional<Cube> Walk::enter(Cube cube, const MustMeet& set) {
  if (leaf_.holds(cube)) return cube;
  divide(std::move(cube), set);
  return std::nullopt;
}

bool Walk::divide(Cube cube, const MustMeet& set) {
  if (!set.feasible || cube.missing() == 0) return false;
  auto split = std::make_shared<Split>(std::move(cube), set);
  const int size = split->size();
  stack_.push_back({std::move(split), -1, 0, size});
  return true;
}

void Walk::seek(const Path& path, int first) {
  root_due_ = path.empty() && first == 0;
  if (root_due_) return stack_.clear();

  const std::invalid_argument unknown("no cube has this path");
  if (stack_.empty() && !divide(root_, must_meet(root_))) throw unknown;
  // A whole cube is reached as the only child of its parent, since it may be a leaf.
  const std::size_t depth = path.size() - (first == 0);
  for (std::size_t level = 0; level < depth; ++level) {
    if (level + 1 >= stack_.size() || stack_[level].taken != path[level]) {
      stack_.resize(level + 1);
      if (path[level] < 0 || path[level] >= stack_[level].split->size()) throw unknown;
      auto child = stack_[level].split->child(stack_[level].taken = path[level]);
      if (!child || !divide(std::move(child->first), child->second)) throw unknown;
    }
    stack_[level].next = stack_[level].end = 0;
  }
  stack_.resize(depth + 1);
  Frame& frame = stack_.back();
  frame.next = first ? first : path.back();
  frame.end = first ? frame.split->size() : frame.next + 1;
  if (frame.next < 0 || frame.next >= frame.split->size()) throw unknown;
}

bool Walk::finished() const {
  for (const Frame& frame : stack_)
    if (frame.next < frame.end) return false;
  return !root_due_;
}

std::optional<Cube> Walk::next() {
  if (root_due_) {
    root_due_ = false;
    ++nodes;
    MustMeet set = must_meet(root_);
    if (!set.feasible) return std::nullopt;
    if (auto leaf = enter(root_, set)) return leaf;
  }
  for (int steps = 0; steps < 64 && !finished(); ++steps) {
    while (stack_.back().next >= stack_.back().end) stack_.pop_back();
    Frame& frame = stack_.back();
    ++nodes;
    if (auto child = frame.split->child(frame.taken = frame.next++))
      if (auto leaf = enter(std::move(child->first), child->second)) return leaf;
  }
  return std::nullopt;
}

std::vector<Part> Walk::rest(int singles) const {
  if (root_due_) return {{{}, 0, 1}};
  std::vector<Part> parts;
  Path path;
  double share = 1;
  for (const Frame& frame : stack_) {
    for (int next = frame.next, end; next < frame.end; next = end) {
      end = singles-- > 0 ? next + 1 : frame.end;
      Part part{path, next, share * frame.split->share(next, end)};
      if (end < frame.split->size()) part.path.push_back(next), part.first = 0;
      parts.push_back(part);
    }
    path.push_back(frame.taken);
    share *= frame.split->share(frame.taken, frame.taken + 1);
  }
  return parts;
}

Path Walk::path() const {
  Path path;
  for (const Frame& frame : stack_) path.push_back(frame.taken);
  return path;
}

}  // namespace weighing
