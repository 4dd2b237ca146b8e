#include "prime_orders.hpp"

#include <algorithm>

#include "canon/labelling.hpp"
#include "group/turn.hpp"

namespace weighing {
namespace {

// A group this small is gone through as it is.
constexpr double kSmallGroup = 256;

class Counter {
 public:
  Counter(const Row* matrix, int n, int p, double most)
      : matrix_(matrix), n_(n), p_(p), steps_left_(most) {}

  // Counts the elements "h, then g" for h in `fixing`, which fixes the points of `placed`. These
  // make whole cycles under g, and a path of `length` more that leads from `start` to `point`.
  // Conjugation by the stabiliser of `point` preserves that set, so one image from each of the
  // stabiliser's orbits serves.
  bool count(const Group& fixing, const Perm& g, Row placed, int start, int point, int length) {
    if (--steps_left_ < 0) return false;
    if (fixing.trivial() && placed) return note(pairs(g)), true;
    if (!length) start = point = lowest(all_plus(n_) & ~placed);
    const Group stabiliser = fixing.stabiliser(point);
    Row seen = 0;
    for (const Perm& way : fixing.transversal(point)) {
      const Perm next = way.then(g, n_);
      const int image = next.point(point);
      const bool closes = image >> 1 == start >> 1;
      if (seen >> image & 1 || (closes ? length && length + 1 != p_ : length + 1 == p_)) continue;
      if (closes && p_ > 2 && image != start) continue;
      const std::vector<Perm> like = stabiliser.transversal(image);
      for (const Perm& other : like) seen |= bit(other.point(image));
      factors_.push_back(int(like.size()));
      const bool done = count(stabiliser, next, placed | support(bit(point)), start, image,
                              closes ? 0 : length + 1);
      factors_.pop_back();
      if (!done) return false;
    }
    return true;
  }

  int pairs(const Perm& g) const {
    const auto standard = Turn::of(g, n_, p_);
    if (!standard) return 0;
    std::uint64_t ranks[kMaxOrder];
    for (int i = 0; i < n_; ++i) ranks[i] = standard->first.rank(standard->second.row(matrix_[i]));
    const std::uint64_t highest = *std::max_element(ranks, ranks + n_);
    return int(std::count(ranks, ranks + n_, highest)) / (highest >> 63 ? p_ : 1);
  }

  void note(int pairs) {
    if (pairs) terms.emplace_back(factors_).push_back(pairs);
  }

  SumOfProducts terms;

 private:
  const Row* matrix_;
  const int n_, p_;
  double steps_left_;
  std::vector<int> factors_;
};

}  // namespace

std::optional<SumOfProducts> turned_cubes_holding(const Row* matrix, int n, int p, double most) {
  const Group group(n, label_signed(matrix, n).generators);
  Counter counter(matrix, n, p, most);
  if (group.size() <= std::min(most, kSmallGroup)) {
    int pairs = 0;
    for (const Perm& g : group.elements())
      pairs += counter.pairs(g) + counter.pairs(g.then(Perm::negation(n), n));
    return SumOfProducts{{pairs}};
  }
  if (!counter.count(group, Perm::identity(), 0, 0, 0, 0)) return std::nullopt;
  return std::move(counter.terms);
}

}  // namespace weighing
