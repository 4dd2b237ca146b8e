cmake_minimum_required(VERSION 3.18)
project(weighing_solver LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

# For development only: another compiler's new warning must not fail a user's build.
option(WEIGHING_STRICT "Treat the warnings of -Wall -Wextra as errors" OFF)
option(WEIGHING_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
if(WEIGHING_STRICT)
  add_compile_options(-Wall -Wextra -Werror)
  include_directories(SYSTEM ${nanobind_DIR}/../include ${Python_INCLUDE_DIRS})
endif()
if(WEIGHING_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

# No -march flag: a wheel must run on any processor. Wider kernels are chosen at run time.
function(add_part name)
  nanobind_add_module(${name} NOMINSIZE NB_DOMAIN ${name} ${ARGN})
  target_include_directories(${name} PRIVATE .)
  install(TARGETS ${name} LIBRARY DESTINATION solver/native)
endfunction()

foreach(part codes orbits large invariants sequences)
  file(GLOB sources CONFIGURE_DEPENDS ${part}/*.cpp)
  add_part(_${part} ${sources})
endforeach()

# The core, with a row in one word and in two.
file(GLOB sources CONFIGURE_DEPENDS
  base/*.cpp group/*.cpp canon/*.cpp cube/*.cpp rules/*.cpp
  candidates/*.cpp covers/*.cpp formula/*.cpp search/*.cpp bind/*.cpp)
add_part(_core ${sources})
add_part(_wide ${sources})
target_compile_definitions(_core PRIVATE MODULE_NAME=_core ROW_WORDS=1)
target_compile_definitions(_wide PRIVATE MODULE_NAME=_wide ROW_WORDS=2)
