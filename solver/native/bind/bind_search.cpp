// Python's view of the splitting and the clique search. See _core.pyi.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "arrays.hpp"
#include "base/kernels.hpp"
#include "cube/walk.hpp"
#include "search/clique.hpp"

namespace weighing {
namespace {

struct HeldSplit {
  explicit HeldSplit(const Cube& cube) : split(std::make_shared<Split>(cube, must_meet(cube))) {}

  int checked(int i) const {
    if (i < 0 || i >= split->size()) throw std::invalid_argument("no such child");
    return i;
  }

  std::optional<Cube> child(int i) const {
    auto child = split->child(checked(i));
    return child ? std::optional(std::move(child->first)) : std::nullopt;
  }

  std::shared_ptr<const Split> split;
};

}  // namespace

void bind_search(nb::module_& module) {
  nb::class_<HeldSplit>(module, "Split")
      .def(nb::init<const Cube&>())
      .def("work",
           [](const HeldSplit& held) {
             std::vector<double> work(held.split->size());
             for (int i = 0; i < held.split->size(); ++i) work[i] = held.split->work(i);
             return to_array(std::move(work), {std::size_t(held.split->size())});
           })
      .def("child", &HeldSplit::child)
      .def(
          "children",
          [](const HeldSplit& held) {
            std::vector<std::tuple<Row, int, std::optional<Cube>>> all;
            for (int i = 0; i < held.split->size(); ++i)
              all.emplace_back(held.split->leader(i).row, held.split->orbit_size(i), held.child(i));
            return all;
          },
          Unlocked());

  nb::class_<Walk>(module, "Walk")
      .def("__init__",
           [](Walk* self, const Cube& root, double order, double rows) {
             new (self) Walk(root, {order, rows});
           })
      .def("seek", &Walk::seek, Unlocked())
      .def("next", &Walk::next, Unlocked())
      .def("divide", [](Walk& walk, const Cube& c) { return walk.divide(c, must_meet(c)); })
      .def_prop_ro("finished", &Walk::finished)
      .def_ro("nodes", &Walk::nodes)
      .def("rest",
           [](const Walk& walk, int singles) {
             std::vector<std::tuple<Path, int, double>> parts;
             for (const Part& part : walk.rest(singles))
               parts.emplace_back(part.path, part.first, part.share);
             return parts;
           })
      .def("path", &Walk::path);

  module.def("list_cliques", [](const Cube& cube, bool lex, const nb::callable& found) {
    nb::gil_scoped_release unlocked;
    return list_cliques(cube, lex, [&](Rows&& batch) {
      nb::gil_scoped_acquire locked;
      found(to_table(std::move(batch), cube.n));
    });
  });
  module.def("group_order", [](const Input<std::uint8_t, 2>& generators) {
    return exact_order(to_group(generators));
  });
  module.def("kernel_names", &kernel_names);
  module.def("use_kernels", &use_kernels);
}

}  // namespace weighing
