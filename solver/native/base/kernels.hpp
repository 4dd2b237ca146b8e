// The choice among the kernels of isa.hpp, for code that need not parse their intrinsics.
#pragma once

#include <string>
#include <vector>

namespace weighing {

std::vector<std::string> kernel_names();  // those that this processor can run, the best last
void use_kernels(const std::string& name);

}  // namespace weighing
