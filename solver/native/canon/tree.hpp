// Individualise and refine: the one search tree under every canonical form of the core.
//
// A subject is something on n columns. It has a type `Form`, and these:
//   start(colours), single_out(colours, point)   refine, as a Refiner does
//   read_off(labels, form)                       writes itself as the labels rearrange it
//   recalls(form, canonical)                     may end the search with a form that it knows
// A form is the subject itself, and automorphisms are read off equal forms, so the result is exact
// whatever the colours' hashes do.
#pragma once

#include <algorithm>
#include <stdexcept>

#include "colouring.hpp"
#include "group/group.hpp"

namespace weighing {

template <class Subject>
class SearchTree {
 public:
  using Form = typename Subject::Form;

  // Without `signs`, negating a column is no symmetry.
  SearchTree(Subject& subject, int n, bool signs) : subject_(subject), n_(n), signs_(signs) {
    if (signs) generators.push_back(Perm::negation(n));
  }

  // The colours have had the subject's `start`.
  const Form& canonical(const Colours& colours) { return explore(colours, 0), best_.form; }

  // What takes the subject to that form, unless the subject recalled it.
  const Perm& labels() const { return best_.labels; }

  // All of the group once the search is over, unless the subject recalled its form. Any that are
  // known may be put in beforehand.
  std::vector<Perm> generators;

 private:
  static constexpr int kPoints = 2 * kMaxOrder;

  struct TreeLeaf {
    int depth = -1;
    int path[kPoints];
    Hash trace[kPoints + 1];
    Perm labels;
    Form form;
  };

  int compare_traces(const TreeLeaf& other, int depth) const {
    for (int d = 0; d <= depth; ++d) {
      if (d > other.depth) return 1;
      if (now_.trace[d] != other.trace[d]) return now_.trace[d] < other.trace[d] ? -1 : 1;
    }
    return 0;
  }

  // Gives the depth at which the search goes on.
  int explore(const Colours& colours, int depth) {
    if (depth >= kPoints) throw std::logic_error("refinement does not end");
    Hash trace = 0;
    for (int j = 0; j < n_; ++j) trace += colours.columns.even[j];
    now_.trace[depth] = trace;
    if (first_.depth >= 0 && compare_traces(first_, depth) && compare_traces(best_, depth) > 0)
      return depth;
    if (colours.discrete) return leaf(colours, depth);

    const Row cell = target(colours);
    Row tried = 0;
    for (Row left = cell; left; left &= left - 1) {
      const int point = lowest(left);
      if (tried) tried = closure(tried, depth);
      if (tried >> point & 1) continue;
      tried |= bit(point);
      now_.path[depth] = point;
      Colours next = colours;
      subject_.single_out(next, point);
      if (int resume = explore(next, depth + 1); resume < depth) return resume;
    }
    return depth;
  }

  // The points of the smallest cell that is not yet one point; ties go to the least colour.
  Row target(const Colours& colours) const {
    const LineColours& columns = colours.columns;
    auto unsigned_ = [&](int j) { return signs_ && !columns.has_sign(j); };
    std::pair<int, Hash> least{kPoints + 1, 0};
    for (int j = 0; j < n_; ++j)
      if (int size = colours.alike[j] << unsigned_(j); size > 1)
        least = std::min(least, {size, columns.even[j]});
    Row cell = 0;
    for (int j = 0; j < n_; ++j)
      if (columns.even[j] == least.second)
        cell |= unsigned_(j) ? Row{3} << 2 * j : bit(2 * j + columns.negative(j));
    return cell;
  }

  // The orbits of the points under the known automorphisms that fix the path.
  Row closure(Row points, int depth) const {
    const Perm* fixing[8 * kPoints];
    int count = 0;
    for (const Perm& g : generators)
      if (count < 8 * kPoints &&
          std::all_of(now_.path, now_.path + depth, [&](int x) { return g.point(x) == x; }))
        fixing[count++] = &g;
    for (Row fresh = points; fresh; points |= fresh) {
      Row images = 0;
      for (int i = 0; i < count; ++i) images |= fixing[i]->row(fresh);
      fresh = images & ~points;
    }
    return points;
  }

  int leaf(const Colours& colours, int depth) {
    const Hash* keys = colours.columns.even;
    now_.labels = Perm::identity();
    for (int j = 0; j < n_; ++j) {
      int rank = 0;
      for (int i = 0; i < n_; ++i) rank += keys[i] < keys[j];
      now_.labels.to[j] = 2 * rank + colours.columns.negative(j);
    }
    subject_.read_off(now_.labels, now_.form);
    now_.depth = depth;
    if (subject_.recalls(now_.form, best_.form)) return -1;
    if (first_.depth < 0) return first_ = best_ = now_, depth;
    for (const TreeLeaf* known : {&first_, &best_}) {
      if (known->depth != depth || !(now_.form == known->form)) continue;
      const Perm g = now_.labels.then(known->labels.inverse(n_), n_);
      bool same_path = true;
      for (int d = 0; d < depth; ++d) same_path &= g.point(now_.path[d]) == known->path[d];
      if (!same_path) continue;
      generators.push_back(g);
      return int(std::mismatch(now_.path, now_.path + depth, known->path).first - now_.path);
    }
    const int order = compare_traces(best_, depth);
    if (order < 0 || (order == 0 && (depth < best_.depth || now_.form < best_.form))) best_ = now_;
    return depth;
  }

  Subject& subject_;
  const int n_;
  const bool signs_;
  TreeLeaf now_, first_, best_;
};

}  // namespace weighing
