// For a lambda on a hot path: `[&]() GSIGNAL_INLINE { ... }`. C++20 has no place for the
// attribute's standard spelling that would apply it to the call operator.
#pragma once

#define GSIGNAL_INLINE __attribute__((always_inline))
