// `verify`'s own form for a matrix with no automorphism but ±1. It shares no code with the forms by
// which a run tells classes apart.
#pragma once

#include <optional>

#include "square.hpp"

namespace weighing::invariants {

struct RigidForm {
  std::array<std::uint64_t, 2> digest;  // of a canonical copy of W or of Wᵀ, the same for both
  bool transposed;                      // which of them it is; the two are not equivalent
};

// None unless colours tell every line from all the others, and from its own negative. That depends
// only on the class, up to transposition.
std::optional<RigidForm> rigid_form(const IntMatrix& W);

}  // namespace weighing::invariants
