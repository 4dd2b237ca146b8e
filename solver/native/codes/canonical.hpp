// Canonical forms and automorphism groups of self-orthogonal codes over F_2, F_3, F_5 and F_7.
#pragma once

#include "group.hpp"

namespace codes {

struct Canonical {
  Rows form;       // the same reduced echelon basis for all equivalent codes
  Perm labelling;  // takes the given code to `form`
  Group group;     // of the given code; over F_2 it changes no signs
};

Canonical canonical(const Rows& generator, int p, int n);

}  // namespace codes
