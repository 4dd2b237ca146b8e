#include "isa.hpp"

#include <algorithm>
#include <stdexcept>

#include "kernels.hpp"

namespace weighing {

std::vector<std::string> kernel_names() {
  std::vector<std::string> names{"portable"};
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return names;
  names.emplace_back("avx2");
  if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vbmi") &&
      __builtin_cpu_supports("avx512vpopcntdq"))
    names.emplace_back("avx512");
#endif
  return names;
}

Isa current_isa = Isa(kernel_names().size() - 1);

void use_kernels(const std::string& name) {
  const std::vector<std::string> names = kernel_names();
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end())
    throw std::invalid_argument("this processor cannot run the kernels " + name);
  current_isa = Isa(found - names.begin());
}

}  // namespace weighing
