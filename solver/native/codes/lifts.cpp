// The orbits of Aut(R) on the lifts of R, layer by layer: first the orbits on a quotient space
// small enough to list, then those of each representative's stabiliser on the fibre above it.
// In each layer the lowest point of an orbit stands for it, which makes the result canonical.
#include "lifts.hpp"

#include <unordered_map>

#include "canonical.hpp"
#include "invariant.hpp"
#include "lift_space.hpp"
#include "orbits.hpp"

namespace codes {
namespace {

constexpr size_t layer_dimension = 22;  // exceeded only where no smaller quotient is found

struct Subgroup {
  Chain chain;
  std::vector<Perm> movers;  // its generators modulo the swaps of equal columns

  double order() const { return chain.size(); }
};

// A residue code, and the swaps of its equal columns: they fix every lift.
struct Residue {
  Residue(const Rows& basis, int n) : basis(basis), n(n), space(basis, n), swaps(n) {
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < j; ++i)
        if (std::all_of(basis.begin(), basis.end(), [=](auto& x) { return x[i] == x[j]; })) {
          Perm g = Perm::identity();
          std::swap(g.to[i], g.to[j]);
          swaps.insert(g);
        }
  }

  uint64_t act(const Perm& g, uint64_t x) const { return space.locate(space.lift(x), g).number; }

  template <class Source>
  Subgroup subgroup(double order, Source element) const {
    Subgroup group{swaps, {}};
    group.movers = generate(group.chain, order, element).generators;
    return group;
  }

  Subgroup automorphisms() const {
    const Group all = canonical(basis, 2, n).group;
    const Chain chain(n, all.generators);
    SplitMix random;
    return subgroup(approximate(all.order), [&] { return uniform(chain, random); });
  }

  Rows basis;
  int n;
  LiftSpace space;
  Chain swaps;
};

// The lifts on which the functionals `fixed` agree with the lift `base`, under a group that keeps
// them so. A point of the layer is the values of some further functionals.
class Layer {
 public:
  Layer(const Residue& residue, Subgroup group, const Functionals& fixed, uint64_t base)
      : residue_(residue),
        group_(std::move(group)),
        known_(widen(fixed)),
        base_(base),
        orbits_(choose_coordinates(fixed), group_.movers,
                [this](const Perm& g, uint32_t y) { return point(residue_.act(g, number(y))); }) {}

  // Adds one lift from each orbit.
  void list(std::vector<Lift>& found) {
    for (uint32_t y = 0; y < orbits_.points(); ++y) {
      if (orbits_.seen(y)) continue;
      const size_t size = orbits_.explore(y).size();
      if (last())
        found.push_back(describe(y, size));
      else
        above(y, size).list(found);
    }
  }

  // The lift that `list` gives for the orbit of x.
  Lift identify(uint64_t x) {
    const std::vector<uint32_t>& orbit = orbits_.explore(point(x));
    const uint32_t y = *std::min_element(orbit.begin(), orbit.end());
    if (last()) return describe(y, orbit.size());
    Stabiliser meetings(*this, y);
    return above(y, orbit.size()).identify(residue_.act(meetings.bringing(x), x));
  }

 private:
  // Uniformly random elements of a point's stabiliser: two elements that move the point to the
  // same place differ by one. That takes about the square root of the orbit's length in draws.
  class Stabiliser {
   public:
    Stabiliser(const Layer& layer, uint32_t y)
        : layer_(layer), rows_(layer.residue_.space.lift(layer.number(y))) {
      reaching_.emplace(y, Perm::identity());
    }

    Perm operator()() {
      for (;;) {
        const Perm g = uniform(layer_.group_.chain, random_);
        const auto [earlier, fresh] =
            reaching_.emplace(layer_.point(layer_.residue_.space.locate(rows_, g).number), g);
        if (!fresh) return g.then(earlier->second.inverse(degree()), degree());
      }
    }

    // An element that takes the lift x, which lies above the point's orbit, above the point.
    Perm bringing(uint64_t x) {
      for (;; (*this)()) {
        const Perm g = uniform(layer_.group_.chain, random_);
        const auto met = reaching_.find(layer_.point(layer_.residue_.act(g, x)));
        if (met != reaching_.end()) return g.then(met->second.inverse(degree()), degree());
      }
    }

   private:
    int degree() const { return layer_.residue_.n; }

    const Layer& layer_;
    std::vector<Quad> rows_;
    std::unordered_map<uint32_t, Perm> reaching_;
    SplitMix random_;
  };

  Functionals widen(const Functionals& fixed) const {
    const auto act = [&](const Perm& g, uint64_t x) { return residue_.act(g, x); };
    return larger_invariant(fixed, residue_.space.dimension(), layer_dimension, group_.movers, act);
  }

  // Sets each coordinate's functional, and a step that changes it alone. Returns how many.
  int choose_coordinates(const Functionals& fixed) {
    coordinates_.assign(known_.begin() + fixed.size(), known_.end());
    for (uint64_t f : coordinates_) {
      steps_.push_back(lowest(f));
      for (uint64_t old : fixed) steps_.back() ^= old & lowest(f) ? lowest(old) : 0;
    }
    return coordinates_.size();
  }

  bool last() const { return int(known_.size()) == residue_.space.dimension(); }

  uint32_t point(uint64_t x) const {
    uint32_t y = 0;
    for (size_t i = 0; i < coordinates_.size(); ++i)
      y |= uint32_t(__builtin_parityll(coordinates_[i] & (x ^ base_))) << i;
    return y;
  }

  // A lift above the point y.
  uint64_t number(uint32_t y) const {
    uint64_t x = base_;
    for (; y; y &= y - 1) x ^= steps_[__builtin_ctz(y)];
    return x;
  }

  Layer above(uint32_t y, size_t orbit_size) const {
    const double order = group_.order() / orbit_size;
    return Layer(residue_, residue_.subgroup(order, Stabiliser(*this, y)), known_, number(y));
  }

  // The code at a point of the last layer. Its group is the point's stabiliser with signs put in.
  Lift describe(uint32_t y, size_t orbit_size) const {
    const LiftSpace& space = residue_.space;
    const std::vector<Quad> rows = space.lift(number(y));
    Stabiliser stabiliser(*this, y);
    SplitMix random{1};
    const auto automorphism = [&] {
      Perm g = stabiliser();
      Bits signs = space.locate(rows, g).signs;
      for (Bits idle : space.idle_signs()) signs ^= random() & 1 ? idle : 0;
      for (int j = 0; j < residue_.n; ++j) g.to[j] ^= signs >> g.to[j] / 2 & 1;
      return g;
    };
    const double order = group_.order() / orbit_size * (uint64_t{1} << space.idle_signs().size());
    Chain chain(residue_.n);
    return {space.generator(number(y)), generate(chain, order, automorphism)};
  }

  const Residue& residue_;
  Subgroup group_;
  Functionals known_;  // the fixed ones, then the coordinates
  uint64_t base_;
  std::vector<uint64_t> coordinates_, steps_;
  Orbits orbits_;
};

}  // namespace

std::vector<Lift> lifts(const Rows& basis, int n) {
  const Residue residue(basis, n);
  std::vector<Lift> found;
  Layer(residue, residue.automorphisms(), {}, 0).list(found);
  return found;
}

Lift canonical_lift(const Rows& generator, int n) {
  const StandardForm code(generator);
  Rows rows;
  for (Quad x : code.units) rows.push_back(unpack({x.low, 0}));
  const Canonical labelled = canonical(rows, 2, n);
  const Residue residue(labelled.form, n);
  return Layer(residue, residue.automorphisms(), {}, 0)
      .identify(residue.space.locate(code.units, labelled.labelling).number);
}

std::set<Rows> larger_residues(const Rows& residue, int n) {
  // Each coset of the code in its dual has one word that vanishes on the pivots.
  const std::vector<Bits> basis = masks(residue);
  const auto reduce = [&](Bits x) {
    for (Bits b : basis) x ^= x & lowest(b) ? b : 0;
    return x;
  };
  std::vector<Bits> cosets;
  for (Bits x : dual(basis, n)) insert(cosets, reduce(x));
  const auto word = [&](uint32_t number) {
    Bits x = 0;
    for (; number; number &= number - 1) x ^= cosets[__builtin_ctz(number)];
    return x;
  };
  const auto act = [&](const Perm& g, uint32_t number) {
    const Bits x = reduce(image(word(number), g));
    uint32_t moved = 0;
    for (size_t b = 0; b < cosets.size(); ++b) moved |= x & lowest(cosets[b]) ? 1u << b : 0;
    return moved;
  };
  Orbits orbits(cosets.size(), shorten(canonical(residue, 2, n).group, n).generators, act);

  std::set<Rows> found;
  for (uint32_t x = 1; x < orbits.points(); ++x) {
    if (orbits.seen(x) || count(word(x)) % 4) continue;
    orbits.explore(x);
    Rows rows = residue;
    rows.push_back(unpack({word(x), 0}));
    found.insert(canonical(rows, 2, n).form);
  }
  return found;
}

}  // namespace codes
