// The lifts of a doubly even code R with basis g_1, ..., g_k are spanned by 2R^⊥ and rows
// g_i + 2x_i. Only the products M_ij = x_i·g_j matter, and orthogonality fixes M_ij + M_ji, so the
// upper triangle of M is a point of an affine space over F_2 (Gaborit, 1996). Sign changes are
// translations of it; the classes are the orbits of Aut(R) on the quotient by them.
#include "lifts.hpp"

#include <unordered_map>

#include "canonical.hpp"
#include "quaternary.hpp"

namespace codes {
namespace {

constexpr int max_dimension = 30;  // of a space whose points are listed

// An affine map of F_2^d, tabulated byte by byte.
class AffineMap {
 public:
  template <class Function>
  AffineMap(int dimension, Function f) : offset_(f(0)) {
    for (int b = 0; b < dimension; ++b) {
      const uint32_t column = f(1u << b) ^ offset_;
      auto& table = tables_[b / 8];
      for (int i = 0, half = 1 << b % 8; i < half; ++i) table[half + i] = table[i] ^ column;
    }
  }

  uint32_t operator()(uint32_t x) const {
    return offset_ ^ tables_[0][x & 255] ^ tables_[1][x >> 8 & 255] ^ tables_[2][x >> 16 & 255] ^
           tables_[3][x >> 24];
  }

 private:
  uint32_t offset_;
  uint32_t tables_[4][256] = {};
};

// The orbits of a group that acts on F_2^d by affine maps.
class Orbits {
 public:
  // `act(g, x)` is the image of the point x.
  template <class Action>
  Orbits(int dimension, const std::vector<Perm>& generators, Action act) {
    if (dimension > max_dimension) throw std::length_error("the code has too many lifts to list");
    points_ = size_t{1} << dimension;
    seen_.resize(points_ / 64 + 1);
    for (const Perm& g : generators)
      maps_.emplace_back(dimension, [&](uint32_t x) { return act(g, x); });
  }

  size_t points() const { return points_; }
  bool seen(uint32_t x) const { return seen_[x / 64] >> x % 64 & 1; }

  // The orbit of a point not seen before. Valid until the next call.
  const std::vector<uint32_t>& explore(uint32_t start) {
    // Cache misses are the cost. They overlap when points come in batches and nothing branches.
    constexpr size_t batch = 64;
    uint32_t images[batch];
    seen_[start / 64] |= uint64_t{1} << start % 64;
    queue_.assign(1, start);
    for (size_t done = 0, size; (size = std::min(batch, queue_.size() - done)); done += size)
      for (const AffineMap& map : maps_) {
        for (size_t i = 0; i < size; ++i)
          __builtin_prefetch(&seen_[(images[i] = map(queue_[done + i])) / 64]);
        size_t fresh = 0;
        for (size_t i = 0; i < size; ++i) {
          const uint32_t y = images[fresh] = images[i];
          fresh += !seen(y);
          seen_[y / 64] |= uint64_t{1} << y % 64;
        }
        queue_.insert(queue_.end(), images, images + fresh);
      }
    return queue_;
  }

 private:
  size_t points_;
  std::vector<uint64_t> seen_;
  std::vector<AffineMap> maps_;
  std::vector<uint32_t> queue_;
};

Bits image(Bits x, const Perm& g) {
  Bits moved = 0;
  for (; x; x &= x - 1) moved |= Bits{1} << g[2 * __builtin_ctz(x)] / 2;
  return moved;
}

std::vector<Bits> masks(const Rows& binary) {
  std::vector<Bits> all;
  for (const Word& x : binary) all.push_back(pack(x).low);
  return all;
}

// The lifts of one residue code up to sign changes, numbered from 0 to 2^dimension - 1.
class LiftSpace {
 public:
  struct Place {
    uint32_t number;
    Bits signs;  // negating these columns gives the lift with that number
  };

  LiftSpace(const Rows& residue, int n) : basis_(masks(residue)), k_(basis_.size()), n_(n) {
    if (k_ * (k_ + 1) / 2 > 64) throw std::length_error("the code has too many lifts to list");
    uint64_t pivots = 0;
    for (int c = 0; c < n; ++c) {
      const Shift shift = reduce(
          {triangle([&](int i, int j) { return (basis_[i] & basis_[j]) >> c & 1; }), Bits{1} << c});
      if (shift.point) {
        shifts_.push_back(shift);
        pivots |= lowest(shift.point);
      } else {
        idle_signs_.push_back(shift.signs);
      }
    }
    for (int b = 0; b < k_ * (k_ + 1) / 2; ++b)
      if (!(pivots >> b & 1)) free_.push_back(b);
  }

  int dimension() const { return free_.size(); }

  // A basis of the sign changes that fix every lift.
  const std::vector<Bits>& idle_signs() const { return idle_signs_; }

  // The rows of order 4.
  std::vector<Quad> lift(uint32_t number) const {
    uint64_t point = 0;
    for (size_t b = 0; b < free_.size(); ++b) point |= uint64_t{number >> b & 1} << free_[b];
    std::vector<Quad> rows;
    for (Bits g : basis_) rows.push_back({g, 0});
    for (int i = 0; i < k_; ++i)
      for (int j = i; j < k_; ++j, point >>= 1) {
        if (point & 1) rows[i].high |= lowest(basis_[j]);
        if (j > i && (point ^ count(basis_[i] & basis_[j]) / 2) & 1)
          rows[j].high |= lowest(basis_[i]);
      }
    return rows;
  }

  Rows generator(uint32_t number) const {
    Rows rows;
    for (Quad x : lift(number)) rows.push_back(unpack(x));
    for (Bits x : dual(basis_, n_)) rows.push_back(unpack({0, x}));
    return StandardForm(rows).rows();
  }

  // Where the unsigned permutation g takes a code, given that it takes the residue to this one.
  Place locate(std::vector<Quad> rows, const Perm& g) const {
    for (Quad& x : rows) x = {image(x.low, g), image(x.high, g)};
    for (int i = 0; i < k_; ++i) {
      const auto has_pivot = [&](Quad x) { return x.low & lowest(basis_[i]); };
      std::iter_swap(rows.begin() + i, std::find_if(rows.begin() + i, rows.end(), has_pivot));
      for (int j = 0; j < k_; ++j)
        if (j != i && has_pivot(rows[j])) rows[j] = rows[j] + rows[i];
    }
    const Shift rest =
        reduce({triangle([&](int i, int j) { return odd(rows[i].high & basis_[j]); }), 0});
    Place place{0, rest.signs};
    for (size_t b = 0; b < free_.size(); ++b) place.number |= (rest.point >> free_[b] & 1) << b;
    return place;
  }

 private:
  struct Shift {
    uint64_t point;
    Bits signs;
  };

  template <class Entry>
  uint64_t triangle(Entry entry) const {
    uint64_t point = 0;
    for (int i = 0, b = 0; i < k_; ++i)
      for (int j = i; j < k_; ++j) point |= uint64_t{entry(i, j)} << b++;
    return point;
  }

  Shift reduce(Shift x) const {
    for (const Shift& shift : shifts_)
      if (x.point & lowest(shift.point)) x = {x.point ^ shift.point, x.signs ^ shift.signs};
    return x;
  }

  std::vector<Bits> basis_;
  int k_, n_;
  std::vector<Shift> shifts_;  // an echelon basis of the translations
  std::vector<Bits> idle_signs_;
  std::vector<int> free_;
};

// The classes of lifts of one residue code. The lowest number in an orbit is its canonical form.
struct LiftClasses {
  LiftClasses(const Rows& residue, int n)
      : space(residue, n),
        n(n),
        chain(n, canonical(residue, 2, n).group.generators),
        orbits(space.dimension(), movers(residue), [this](const Perm& g, uint32_t x) {
          return space.locate(space.lift(x), g).number;
        }) {}

  // The code with this number, whose orbit has this size, and its group.
  Lift describe(uint32_t number, size_t orbit_size) const {
    const std::vector<Quad> rows = space.lift(number);
    Random random;
    // Two random elements that move the code to the same place differ by an automorphism.
    std::unordered_map<uint32_t, Perm> reaching{{number, identity()}};
    const auto automorphism = [&] {
      for (;;) {
        Perm g = chain.uniform(random);
        const auto [earlier, fresh] = reaching.emplace(space.locate(rows, g).number, g);
        if (fresh) continue;
        g = compose(g, inverse(earlier->second), n);
        Bits signs = space.locate(rows, g).signs;
        for (Bits idle : space.idle_signs()) signs ^= random() & 1 ? idle : 0;
        for (int x = 0; x < 2 * n; ++x) g[x] ^= signs >> g[x] / 2 & 1;
        return g;
      }
    };
    const double stabiliser = approximate(chain.order()) / orbit_size;
    const double order = stabiliser * (uint64_t{1} << space.idle_signs().size());
    return {space.generator(number), generate(Chain(n), order, automorphism)};
  }

  // Generators of Aut(R) modulo the swaps of equal columns, which fix every lift.
  std::vector<Perm> movers(const Rows& residue) const {
    Chain swaps(n);
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < j; ++i)
        if (std::all_of(residue.begin(), residue.end(), [=](auto& x) { return x[i] == x[j]; })) {
          Perm g = identity();
          std::swap_ranges(&g[2 * i], &g[2 * i + 2], &g[2 * j]);
          swaps.insert(g);
        }
    Random random;
    const auto element = [&] { return chain.uniform(random); };
    return generate(swaps, approximate(chain.order()), element).generators;
  }

  LiftSpace space;
  int n;
  Chain chain;  // Aut(R)
  Orbits orbits;
};

}  // namespace

std::vector<Lift> lifts(const Rows& residue, int n) {
  LiftClasses classes(residue, n);
  std::vector<Lift> found;
  for (uint32_t x = 0; x < classes.orbits.points(); ++x)
    if (!classes.orbits.seen(x))
      found.push_back(classes.describe(x, classes.orbits.explore(x).size()));
  return found;
}

Lift canonical_lift(const Rows& generator, int n) {
  const StandardForm code(generator);
  Rows rows;
  for (Quad x : code.units) rows.push_back(unpack({x.low, 0}));
  const Canonical residue = canonical(rows, 2, n);
  LiftClasses classes(residue.form, n);
  const auto& orbit =
      classes.orbits.explore(classes.space.locate(code.units, residue.labelling).number);
  return classes.describe(*std::min_element(orbit.begin(), orbit.end()), orbit.size());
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
