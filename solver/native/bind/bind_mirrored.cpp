// Python's view of the patterns of symmetric and skew matrices. See _core.pyi.
#include <nanobind/stl/pair.h>

#include "arrays.hpp"
#include "covers/mirrored.hpp"
#include "covers/templates.hpp"

namespace weighing {
namespace {

constexpr std::size_t kMostDimension = 16;

auto mirrored_patterns(int k, int sign, bool zero_diagonal, const RowInput<1>& basis,
                       const Input<std::uint8_t, 2>& generators, int part, int parts, double most) {
  const int n = checked_order(generators.shape(1));
  if (basis.size() > kMostDimension || parts < 1) throw std::invalid_argument("no such code");
  const Mirrored kind{n, k, sign, zero_diagonal};
  const Rows words = to_rows(basis, n);
  const std::vector<Perm> group = to_perms(generators, n);
  Rows forms;
  std::vector<Word> weights;
  {
    const nb::gil_scoped_release unlocked;
    list_mirrored(kind, words, group, {part, parts, most},
                  [&](const Row* pattern, Word images, Word ties) {
                    if (!has_signs(kind, pattern)) return;
                    const Rows form = label_mirrored(pattern, n).form;
                    forms.insert(forms.end(), form.begin(), form.end());
                    weights.insert(weights.end(), {images, ties});
                  });
  }
  const std::size_t count = weights.size() / 2;
  return std::pair(to_table(std::move(forms), n), to_array(std::move(weights), {count, 2}));
}

}  // namespace

void bind_mirrored(nb::module_& module) {
  module.def("mirrored_patterns", &mirrored_patterns);
  module.def("mirrored_group", [](const RowInput<1>& pattern) {
    const int n = checked_order(pattern.size());
    return to_array(label_mirrored(checked_rows(pattern.data(), n, n), n).generators, n);
  });
  module.def("signing_cube", [](const RowInput<1>& pattern, int sign, int first,
                                const Input<std::uint8_t, 2>& generators) {
    const int n = checked_order(pattern.size());
    if (first < 0 || first >= n) throw std::invalid_argument("no such line");
    return signing_cube(to_rows(pattern, n), sign, first, Group(n, to_perms(generators, n)));
  });
}

}  // namespace weighing
