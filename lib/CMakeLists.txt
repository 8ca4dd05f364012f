# The library for add_subdirectory and FetchContent: the target dynsa::dynsa, which is static unless
# BUILD_SHARED_LIBS is set.
cmake_minimum_required(VERSION 3.18)
project(dynsa C)

option(DYNSA_WITHOUT_REGEX "Leave out regular expressions, and PCRE2" OFF)
option(DYNSA_WITHOUT_THREADS "Leave out worker threads" OFF)
option(DYNSA_WITHOUT_FILES "Leave out saving to files and opening them" OFF)

find_path(DYNSA_UTF8PROC_INCLUDE utf8proc.h REQUIRED)
find_path(DYNSA_XXHASH_INCLUDE xxhash.h REQUIRED)
find_library(DYNSA_UTF8PROC_LIBRARY NAMES utf8proc utf8proc_static REQUIRED)

# The tables of spellings come from a program that runs on the build machine.
set(generated "${CMAKE_CURRENT_BINARY_DIR}/generated")
set(generator_sources
  buffer/unicode/generate/spelling_tables.c buffer/unicode/unicode.c buffer/unicode/loose.c)
file(MAKE_DIRECTORY "${generated}")
if(CMAKE_CROSSCOMPILING)
  find_program(DYNSA_HOST_CC NAMES cc gcc clang NO_CMAKE_FIND_ROOT_PATH REQUIRED)
  set(DYNSA_HOST_FLAGS -lutf8proc CACHE STRING "What DYNSA_HOST_CC needs for its own utf8proc")
  separate_arguments(host_flags NATIVE_COMMAND "${DYNSA_HOST_FLAGS}")
  set(generator "${generated}/dynsa_tables")
  add_custom_command(OUTPUT "${generator}" DEPENDS ${generator_sources}
    COMMAND "${DYNSA_HOST_CC}" -I. ${generator_sources} ${host_flags} -o "${generator}"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" VERBATIM)
else()
  set(generator dynsa_tables)
  add_executable(dynsa_tables ${generator_sources})
  set_target_properties(dynsa_tables PROPERTIES C_STANDARD 11)
  target_include_directories(dynsa_tables PRIVATE .)
  target_include_directories(dynsa_tables SYSTEM PRIVATE "${DYNSA_UTF8PROC_INCLUDE}")
  target_link_libraries(dynsa_tables PRIVATE "${DYNSA_UTF8PROC_LIBRARY}")
endif()
add_custom_command(OUTPUT "${generated}/spelling_tables.h"
  COMMAND "${generator}" > "${generated}/spelling_tables.h" DEPENDS "${generator}")

add_library(dynsa dynsa.c "${generated}/spelling_tables.h")
add_library(dynsa::dynsa ALIAS dynsa)
set_target_properties(dynsa PROPERTIES C_STANDARD 11 C_VISIBILITY_PRESET hidden
  POSITION_INDEPENDENT_CODE ON SOVERSION 1 DEFINE_SYMBOL DYNSA_BUILDING_DLL)
if(WIN32 AND BUILD_SHARED_LIBS)
  set_target_properties(dynsa PROPERTIES PREFIX "")
endif()
target_include_directories(dynsa PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}/../include" PRIVATE . "${generated}")
target_include_directories(dynsa SYSTEM PRIVATE "${DYNSA_UTF8PROC_INCLUDE}" "${DYNSA_XXHASH_INCLUDE}")
target_link_libraries(dynsa PRIVATE "${DYNSA_UTF8PROC_LIBRARY}")

foreach(part REGEX THREADS FILES)
  if(DYNSA_WITHOUT_${part})
    target_compile_definitions(dynsa PRIVATE DYNSA_WITHOUT_${part})
  endif()
endforeach()

if(NOT DYNSA_WITHOUT_REGEX)
  find_path(DYNSA_PCRE2_INCLUDE pcre2.h REQUIRED)
  find_library(DYNSA_PCRE2_LIBRARY NAMES pcre2-8 pcre2-8-static REQUIRED)
  target_include_directories(dynsa SYSTEM PRIVATE "${DYNSA_PCRE2_INCLUDE}")
  target_link_libraries(dynsa PRIVATE "${DYNSA_PCRE2_LIBRARY}")
endif()

if(NOT DYNSA_WITHOUT_THREADS AND NOT WIN32 AND NOT EMSCRIPTEN)
  find_package(Threads REQUIRED)
  target_link_libraries(dynsa PRIVATE Threads::Threads)
endif()
