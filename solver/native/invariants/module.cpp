// Invariants of whole stacks of matrices. _invariants.pyi has the contracts.

#include <algorithm>
#include <utility>

#include "base/python.hpp"
#include "elimination.hpp"
#include "least_weight.hpp"
#include "rigid.hpp"
#include "supports.hpp"

namespace weighing::invariants {
namespace {

using MatrixStack = Input<std::int8_t, 3>;

void poll() {
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

// The bytes that `append(W, values)` gives for each matrix in turn.
template <class Append>
nb::bytes for_each(const MatrixStack& stack, Append append) {
  const std::size_t n = stack.shape(1);
  if (n < 1 || n > kLargestOrder || stack.shape(2) != n) {
    throw std::invalid_argument("the matrices must be square, of order 1 to 64");
  }
  std::vector<std::uint8_t> values;
  std::vector<std::int8_t> padded(n * n + 8);
  for (std::size_t i = 0; i < stack.shape(0); ++i) {
    std::copy_n(stack.data() + i * n * n, n * n, padded.begin());
    append(IntMatrix{padded.data(), static_cast<int>(n)}, values);
  }
  return nb::bytes(values.data(), values.size());
}

void check_power(int p, int e) {
  bool good = p > 1 && p <= kLargestModulus && e > 0;
  for (int d = 2; good && d < p; ++d) good = p % d != 0;
  for (int v = 1, q = p; good && v < e; ++v) {
    q *= p;
    good = q <= kLargestModulus;
  }
  if (!good) throw std::invalid_argument("the modulus must be a prime power up to 127");
}

nb::bytes intersection_numbers(const MatrixStack& stack) {
  return for_each(stack,
                  [](const IntMatrix& W, auto& out) { out.push_back(intersection_number(W)); });
}

nb::bytes rigid_forms(const MatrixStack& stack) {
  return for_each(stack, [](const IntMatrix& W, auto& out) {
    const std::optional<RigidForm> form = rigid_form(W);
    for (const std::uint64_t word : form.value_or(RigidForm{}).digest)
      for (int shift = 0; shift < 64; shift += 8) out.push_back(word >> shift & 255);
    out.push_back(form ? static_cast<int>(form->transposed) : 255);
  });
}

nb::bytes ranks(const MatrixStack& stack, int p) {
  check_power(p, 1);
  return for_each(stack, [p](const IntMatrix& W, auto& out) { out.push_back(rank(W, p)); });
}

nb::bytes divisor_counts(const MatrixStack& stack, int p, int e) {
  check_power(p, e);
  return for_each(stack, [=](const IntMatrix& W, auto& out) {
    for (const int count : valuations(W, p, e)) out.push_back(count);
  });
}

nb::bytes least_weights(const MatrixStack& stack, int p, int e, double trials) {
  check_power(p, e);
  return for_each(stack, [=](const IntMatrix& W, auto& out) {
    std::vector<FieldWord> basis;
    valuations(W, p, e, &basis);
    if (basis.empty()) throw std::invalid_argument("a matrix is zero");
    out.push_back(least_weight(std::move(basis), p, trials, poll));
  });
}

nb::bytes double_least_weights(const MatrixStack& stack, int p, double trials) {
  check_power(p, 1);
  return for_each(stack, [=](const IntMatrix& W, auto& out) {
    std::vector<FieldWord> basis(W.n, FieldWord(2 * static_cast<std::size_t>(W.n)));
    for (int i = 0; i < W.n; ++i) {
      basis[i][i] = 1;
      for (int j = 0; j < W.n; ++j) basis[i][W.n + j] = (W.entries[i * W.n + j] % p + p) % p;
    }
    out.push_back(least_weight(std::move(basis), p, trials, poll));
  });
}

}  // namespace
}  // namespace weighing::invariants

NB_MODULE(_invariants, module) {
  namespace own = weighing::invariants;
  module.def("intersection_numbers", own::intersection_numbers);
  module.def("rigid_forms", own::rigid_forms);
  module.def("ranks", own::ranks);
  module.def("divisor_counts", own::divisor_counts);
  module.def("least_weights", own::least_weights);
  module.def("double_least_weights", own::double_least_weights);
}
