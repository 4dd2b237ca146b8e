// What the bindings of all modules share.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <stdexcept>
#include <vector>

namespace weighing {

namespace nb = nanobind;

using Unlocked = nb::call_guard<nb::gil_scoped_release>;

// Lets other threads, such as a worker's heartbeat, run meanwhile.
template <class Work>
auto unlocked(Work work) {
  const nb::gil_scoped_release released;
  return work();
}

template <class T, int Dimensions>
using Input = nb::ndarray<const T, nb::ndim<Dimensions>, nb::c_contig, nb::device::cpu>;

template <class T>
using Output = nb::ndarray<nb::numpy, T>;

template <class T>
Output<T> to_array(std::vector<T> values, std::initializer_list<std::size_t> shape) {
  auto* held = new std::vector<T>(std::move(values));
  held->reserve(1);  // NumPy needs an address even for an empty array
  nb::capsule owner(held, [](void* p) noexcept { delete static_cast<std::vector<T>*>(p); });
  return Output<T>(held->data(), shape, owner);
}

inline nb::object exact_product(const std::vector<int>& factors) {
  nb::object product = nb::int_(1);
  for (const int factor : factors)
    if (factor > 1) product = product * nb::int_(factor);
  return product;
}

inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

}  // namespace weighing
