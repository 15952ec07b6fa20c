cmake_minimum_required(VERSION 3.22)
project(loopwright VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Block-diagram simulator with exact dead time and located switches")

option(LOOPWRIGHT_TESTS "Build the tests, if Catch2 is installed" ${PROJECT_IS_TOP_LEVEL})
option(LOOPWRIGHT_PYTHON "Build the Python package, which needs nanobind" OFF)
option(LOOPWRIGHT_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# An embedding project may hide its symbols, but users and plugins must see ours.
set(CMAKE_CXX_VISIBILITY_PRESET default)
# Reading headers is most of the time that a file takes to compile, so a layer is compiled as one.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

include(GNUInstallDirs)
include(cli/cmake/dependencies.cmake)

add_library(loopwright_options INTERFACE)
target_include_directories(loopwright_options INTERFACE ${PROJECT_SOURCE_DIR})
# A contracted multiply-add rounds differently, and the back ends must agree to the bit.
target_compile_options(loopwright_options INTERFACE -ffp-contract=off -fno-semantic-interposition
                       -Wall -Wextra -Wpedantic
                       $<$<BOOL:${LOOPWRIGHT_WERROR}>:-Werror>)

# For code that runs once for each run, and not at each step: it compiles sooner.
function(loopwright_optimise_lightly target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()

# One library for each folder. It links only to the layers below it.
function(loopwright_layer name folder)
  cmake_parse_arguments(LAYER "COLD" "" "ABOVE;USES;WITHOUT" ${ARGN})
  file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
  foreach(file IN LISTS LAYER_WITHOUT)
    list(REMOVE_ITEM sources ${PROJECT_SOURCE_DIR}/${folder}/${file})
  endforeach()
  add_library(loopwright_${name} STATIC ${sources})
  list(TRANSFORM LAYER_ABOVE PREPEND loopwright_)
  target_link_libraries(loopwright_${name} PUBLIC loopwright_options ${LAYER_ABOVE}
                        PRIVATE fmt::fmt ${LAYER_USES})
  if(LAYER_COLD)
    loopwright_optimise_lightly(loopwright_${name})
  endif()
endfunction()

set(solver_libraries Boost::headers Eigen3::Eigen PkgConfig::nlopt)
if(CVODE_LIBRARY)
  loopwright_layer(solvers solvers USES ${solver_libraries} ${CVODE_LIBRARY} WITHOUT bdf_absent.cpp)
else()
  loopwright_layer(solvers solvers USES ${solver_libraries} WITHOUT bdf.cpp)
endif()
loopwright_layer(lti solvers/lti ABOVE solvers USES Boost::headers Eigen3::Eigen)
add_subdirectory(engine)
add_subdirectory(blocks)
add_subdirectory(engine/api)
add_subdirectory(cli)
if(LOOPWRIGHT_PYTHON)
  find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module)
  add_subdirectory(python)
endif()

# A build tree is laid out as a prefix is, so that `import` finds the same files.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/loopwright)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/diagrams ${PROJECT_BINARY_DIR}/share/loopwright/diagrams SYMBOLIC)
include(cli/cmake/install.cmake)

if(LOOPWRIGHT_TESTS)
  find_package(Catch2 2.13 QUIET CONFIG)
endif()
if(LOOPWRIGHT_TESTS AND Catch2_FOUND)
  enable_testing()
  add_subdirectory(tests)
  include(tests/api/targets.cmake)
endif()
