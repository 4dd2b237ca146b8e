#include "lifts.hpp"

#include <algorithm>
#include <bitset>
#include <cmath>

namespace weighing::sequences {
namespace {

constexpr double kTolerance = 1e-6;   // far above the rounding of some hundred additions
constexpr std::int64_t kLift = 4000;  // steps that the caller spends on each lift

class LiftSearch {
 public:
  LiftSearch(const std::vector<PlaceOrbit>& orbits, int k, int bound, std::int64_t steps)
      : orbits_(orbits), k_(k), bound_(bound), steps_(steps), values_(orbits.size()) {
    int shares = 0;
    for (const PlaceOrbit& orbit : orbits) {
      shares = orbit.share + (orbit.first ? 0 : shares);
      reach_ = std::max({reach_, std::min(k, shares * bound), std::abs(orbit.total)});
    }
    norms_.resize((orbits.size() + 1) * (2 * reach_ + 1));
    norms(orbits.size(), 0).set(0);
    for (std::size_t at = orbits.size(); at-- > 0;)
      for (int sum = -reach_; sum <= reach_; ++sum)
        for (int value = -bound; value <= bound; ++value)
          if (const int rest = after(at, sum, value); std::abs(rest) <= reach_) {
            const int norm = orbits[at].size * value * value;
            norms(at, sum) |= norms(at + 1, rest) << norm;
            found_.work += 4;
          }
  }

  Lifts run() {
    found_.finished = extend(0, orbits_[0].total, k_, 0);
    return found_;
  }

 private:
  using Norms = std::bitset<kMaxWeight + 1>;

  // The sums of squares that the orbits from `at` on can have, if its entry still lacks `sum`.
  Norms& norms(std::size_t at, int sum) { return norms_[at * (2 * reach_ + 1) + (reach_ + sum)]; }

  // What the next orbit's entry lacks; out of reach if this one's ends wrong.
  int after(std::size_t at, int sum, int value) const {
    const int rest = sum - orbits_[at].share * value;
    if (at + 1 == orbits_.size() || !orbits_[at + 1].first) return rest;
    return rest ? reach_ + 1 : orbits_[at + 1].total;
  }

  // False if the steps ran out.
  bool extend(std::size_t at, int sum, int norm, std::complex<double> z) {
    if (++found_.work > steps_) return false;
    if (at == orbits_.size()) {
      if (std::abs(z.real() * z.real() + z.imag() * z.imag() - k_) < kTolerance) {
        found_.values.insert(found_.values.end(), values_.begin(), values_.end());
        found_.work += kLift;
      }
      return true;
    }
    for (int value = -bound_; value <= bound_; ++value) {
      const int rest = after(at, sum, value), left = norm - orbits_[at].size * value * value;
      if (left < 0 || std::abs(rest) > reach_ || !norms(at + 1, rest)[left]) continue;
      values_[at] = value;
      if (!extend(at + 1, rest, left, z + orbits_[at].wave * static_cast<double>(value)))
        return false;
    }
    return true;
  }

  const std::vector<PlaceOrbit>& orbits_;
  int k_, bound_, reach_ = 0;
  std::int64_t steps_;
  std::vector<int> values_;
  std::vector<Norms> norms_;
  Lifts found_;
};

}  // namespace

Lifts lifts(const std::vector<PlaceOrbit>& orbits, int k, int bound, std::int64_t steps) {
  return LiftSearch(orbits, k, bound, steps).run();
}

}  // namespace weighing::sequences
