// How the additions fail. An error that the caller does not ask for is logged, so none is silent.
#pragma once

#include <gsignal/gsignal.h>

namespace gsig {

inline constexpr const char* kAdditionsLogDomain = "gsignal";

[[gnu::cold, gnu::format(printf, 4, 5)]] void fail(const char* function, GError** error,
                                                   GsignalError code, const char* format, ...);

// Whether the engine runs. If it does not, fails with GSIGNAL_ERROR_NOT_ATTACHED.
[[nodiscard]] bool require_engine(const char* function, GError** error);

}  // namespace gsig
