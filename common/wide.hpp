// LAGCONT_WIDE compiles a function twice, for any x86-64 and for AVX2 with FMA; the loader picks one.
#pragma once

#include <cstdlib> // Defines __GLIBC__. Other C libraries, such as musl, have no loader that can pick.

// Clang 19 leaves the constructors that such a function calls undefined. It says that it is GCC 4.
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12 && !defined(__SANITIZE_THREAD__)
#define LAGCONT_WIDE __attribute__((target_clones("default", "arch=x86-64-v3")))
#else
#define LAGCONT_WIDE
#endif
