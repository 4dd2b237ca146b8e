// The quadratic space that decides how many self-dual Z_4-codes contain a self-orthogonal one.
#pragma once

#include "quaternary.hpp"

namespace codes {

// A quadratic space over F_2: a totally singular radical, hyperbolic planes, and an anisotropic
// part of dimension 0, 1 or 2.
struct QuadraticType {
  int radical, planes, anisotropic;
};

// The type of weight/2 on the even words of tor(C)^⊥, modulo res(C).
inline QuadraticType residue_freedom(const StandardForm& code, int n) {
  std::vector<Bits> checks = code.torsion();
  insert(checks, ~Bits{0} >> (32 - n));
  std::vector<Bits> space = dual(checks, n);
  const auto form = [](Bits x) { return count(x) >> 1 & 1; };

  int radical = 0, planes = 0, arf = 0;
  bool defective = false;  // the form is not zero on the bilinear radical
  while (!space.empty()) {
    const Bits x = space.back();
    space.pop_back();
    const auto mate = std::find_if(space.begin(), space.end(), [x](Bits y) { return odd(x & y); });
    if (mate == space.end()) {
      ++radical;
      defective |= form(x);
      continue;
    }
    const Bits y = *mate;
    space.erase(mate);
    for (Bits& z : space) z ^= (odd(z & y) ? x : 0) ^ (odd(z & x) ? y : 0);
    ++planes;
    arf ^= form(x) & form(y);
  }
  radical -= code.units.size();
  if (defective) return {radical - 1, planes, 1};
  return {radical, planes - arf, 2 * arf};
}

}  // namespace codes
