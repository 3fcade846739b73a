# A C-only project. The tests copy it out of the checkout.
cmake_minimum_required(VERSION 3.16)
project(consumer C)

find_package(gsignal-cxx ${WANTED_VERSION} REQUIRED)
foreach(program silent hello)
  add_executable(${program} ${program}.c)
  target_link_libraries(${program} PRIVATE gsignal::gsignal)
endforeach()

# The way of a project that finds all its libraries through pkg-config.
find_package(PkgConfig REQUIRED)
pkg_check_modules(GSIGNAL REQUIRED IMPORTED_TARGET gsignal-cxx)
add_executable(silent-by-pkg-config silent.c)
target_link_libraries(silent-by-pkg-config PRIVATE PkgConfig::GSIGNAL)
