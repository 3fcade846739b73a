// What a hot path tells the compiler where C++20 has no word for it.
#pragma once

// For a lambda: `[&]() GSIGNAL_INLINE { ... }`. The attribute's standard spelling has no place that
// would apply it to the call operator.
#define GSIGNAL_INLINE __attribute__((always_inline))

// For a condition inside an expression, or in a long run of checks. GCC weighs [[likely]] against
// its own guesses and loses G_LIKELY() altogether, and each branch that is taken costs a cycle.
#define GSIGNAL_USUALLY(condition) __builtin_expect_with_probability(!!(condition), 1, 0.99)
#define GSIGNAL_SELDOM(condition) __builtin_expect_with_probability(!!(condition), 0, 0.99)
// The other case is frequent enough to be laid out nearby.
#define GSIGNAL_MOSTLY(condition) __builtin_expect(!!(condition), 1)
