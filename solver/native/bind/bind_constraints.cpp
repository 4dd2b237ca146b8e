// A cube's statement and its cuts, as Python lists of variables. See _core.pyi.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "arrays.hpp"
#include "cube/cuts.hpp"
#include "formula/statement.hpp"

namespace weighing {
namespace {

nb::tuple statement(const Cube& cube, std::size_t column_counts) {
  // The lists share their integer objects: those of a whole graph have millions of entries.
  std::vector<nb::object> numbers;
  for (int i = 0; i < cube.size(); ++i) numbers.push_back(nb::int_(i + 1));
  const auto variables = [&](const std::vector<int>& members) {
    nb::list list;
    for (const int member : members) list.append(numbers[member]);
    return list;
  };
  const auto counted = [&](nb::list& counts) {
    return [&](const std::vector<int>& members, int number) {
      counts.append(nb::make_tuple(variables(members), number));
    };
  };
  Statement stated(cube);
  nb::list conflicts, exactly, at_least;
  stated.conflicts([&](const std::vector<int>& set, int) { conflicts.append(variables(set)); });
  stated.exact_counts(counted(exactly));
  stated.column_counts(0, column_counts, counted(at_least));
  return nb::make_tuple(conflicts, exactly, at_least);
}

nb::list true_variables(const nb::list& model, std::size_t variables) {
  nb::list chosen;
  for (std::size_t i = 0; i < std::min(variables, model.size()); ++i)
    if (const nb::handle literal = PyList_GET_ITEM(model.ptr(), i); nb::cast<int>(literal) > 0)
      chosen.append(literal);
  return chosen;
}

}  // namespace

void bind_constraints(nb::module_& module) {
  module.def("statement", &statement);
  module.def("true_variables", &true_variables);
  module.def("orbit_cuts", [](const Cube& cube, std::size_t most) {
    nb::gil_scoped_release unlocked;
    Cuts cuts = orbit_cuts(cube, most);
    return std::pair{cuts.variables, std::move(cuts.clauses)};
  });
}

}  // namespace weighing
