#include <nanobind/stl/array.h>
#include <nanobind/stl/complex.h>
#include <nanobind/stl/optional.h>

#include <algorithm>

#include "base/python.hpp"
#include "lifts.hpp"
#include "match.hpp"
#include "walk.hpp"

namespace nb = nanobind;
using namespace weighing::sequences;
using weighing::require;

namespace {

template <typename T>
using Array = nb::ndarray<const T, nb::c_contig>;

template <typename T>
std::vector<T> copied(const Array<T>& array) {
  return {array.data(), array.data() + array.size()};
}

template <typename T>
nb::bytes packed(const std::vector<T>& values) {
  return nb::bytes(values.data(), values.size() * sizeof(T));
}

nb::tuple checked_walk(const Array<float>& waves, const Array<float>& bounds,
                       const Array<float>& inverse, const Array<Key>& hash,
                       const Array<int>& classes, const Array<std::int8_t>& start,
                       float temperature, std::uint64_t seed, std::int64_t steps,
                       std::size_t most) {
  const std::size_t width = bounds.size();
  require(width % kLanes == 0 && waves.size() == 2 * width * start.size() &&
              inverse.size() == width * width && hash.size() == width &&
              classes.size() == start.size(),
          "the shapes do not fit");
  const Block block{width,        copied(waves),   copied(bounds), copied(inverse),
                    copied(hash), copied(classes), temperature};
  std::vector<std::int8_t> values = copied(start);
  const std::vector<Key> keys = walk(block, values, seed, steps, most);
  return nb::make_tuple(packed(keys), packed(values));
}

auto checked_match(const std::array<Array<Key>, 4>& arrays, Key target, std::uint64_t seed,
                   std::int64_t steps) {
  std::array<std::vector<Key>, 4> lists;
  for (std::size_t i = 0; i < lists.size(); ++i) {
    lists[i] = copied(arrays[i]);
    require(std::is_sorted(lists[i].begin(), lists[i].end()), "the keys must ascend");
  }
  return match(lists, target, seed, steps);
}

nb::tuple checked_lifts(const nb::ndarray<const int, nb::shape<-1, 4>>& table,
                        const Array<std::complex<double>>& waves, int k, int bound,
                        std::int64_t steps) {
  require(0 < k && k <= kMaxWeight && 0 < bound && bound * bound <= k, "k or bound is amiss");
  require(waves.size() > 0 && waves.size() == table.shape(0), "the shapes do not fit");
  std::vector<PlaceOrbit> orbits;
  for (std::size_t i = 0; i < waves.size(); ++i) {
    const PlaceOrbit orbit{table(i, 0), table(i, 1), table(i, 2), table(i, 3) != 0,
                           waves.data()[i]};
    require(0 < orbit.share && orbit.share <= orbit.size && std::abs(orbit.total) <= k,
            "an orbit is amiss");
    orbits.push_back(orbit);
  }
  const Lifts found = lifts(orbits, k, bound, steps);
  return nb::make_tuple(packed(found.values), found.finished, found.work);
}

}  // namespace

NB_MODULE(_sequences, module) {
  module.attr("LANES") = kLanes;
  module.attr("MAX_WEIGHT") = kMaxWeight;
  module.def("walk", checked_walk);
  module.def("match", checked_match);
  module.def("lifts", checked_lifts);
}
