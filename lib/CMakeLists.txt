# The library for add_subdirectory and FetchContent: the target dynsa::dynsa, which is static unless
# BUILD_SHARED_LIBS is set. As for the Makefile, its sources are all those of the folders here.
cmake_minimum_required(VERSION 3.18)
project(dynsa C)

find_package(Threads REQUIRED)
find_path(DYNSA_UTF8PROC_INCLUDE utf8proc.h REQUIRED)
find_path(DYNSA_PCRE2_INCLUDE pcre2.h REQUIRED)
find_path(DYNSA_XXHASH_INCLUDE xxhash.h REQUIRED)
find_library(DYNSA_UTF8PROC_LIBRARY utf8proc REQUIRED)
find_library(DYNSA_PCRE2_LIBRARY pcre2-8 REQUIRED)

set(generated "${CMAKE_CURRENT_BINARY_DIR}/generated")
file(GLOB sources CONFIGURE_DEPENDS */*.c */*/*.c)
file(GLOB headers CONFIGURE_DEPENDS */*.h */*/*.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${headers})

# Each function that an inner header declares gets a prefix, so that none clashes with a host's.
set(renames "")
foreach(header IN LISTS headers)
  file(READ "${header}" text)
  string(REGEX MATCHALL "\n[a-z][a-z0-9_ *]*[ *\n][a-z0-9_]+\\(" declarations "${text}")
  list(FILTER declarations EXCLUDE REGEX "^\n(static|typedef) ")
  list(TRANSFORM declarations REPLACE "^.*[ *\n]([a-z0-9_]+)\\($" "#define \\1 dynsa_inner_\\1\n")
  string(APPEND renames ${declarations})
endforeach()
file(CONFIGURE OUTPUT "${generated}/renames.h" CONTENT "${renames}")

add_executable(dynsa_tables
  buffer/unicode/generate/spelling_tables.c buffer/unicode/unicode.c buffer/unicode/loose.c)
target_link_libraries(dynsa_tables PRIVATE "${DYNSA_UTF8PROC_LIBRARY}")
add_custom_command(OUTPUT "${generated}/spelling_tables.h"
  COMMAND dynsa_tables > "${generated}/spelling_tables.h" DEPENDS dynsa_tables)

add_library(dynsa ${sources} "${generated}/spelling_tables.h")
add_library(dynsa::dynsa ALIAS dynsa)
target_include_directories(dynsa PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}/../include")
target_compile_options(dynsa PRIVATE "SHELL:-include \"${generated}/renames.h\"")
target_link_libraries(dynsa PRIVATE "${DYNSA_UTF8PROC_LIBRARY}" "${DYNSA_PCRE2_LIBRARY}" Threads::Threads)
set_target_properties(dynsa PROPERTIES
  C_VISIBILITY_PRESET hidden POSITION_INDEPENDENT_CODE ON SOVERSION 0)

foreach(target dynsa dynsa_tables)
  set_target_properties(${target} PROPERTIES C_STANDARD 11)
  target_compile_definitions(${target} PRIVATE _DEFAULT_SOURCE _XOPEN_SOURCE=700 _FILE_OFFSET_BITS=64)
  target_include_directories(${target} PRIVATE . "${generated}")
  target_include_directories(${target} SYSTEM PRIVATE
    "${DYNSA_UTF8PROC_INCLUDE}" "${DYNSA_PCRE2_INCLUDE}" "${DYNSA_XXHASH_INCLUDE}")
endforeach()
