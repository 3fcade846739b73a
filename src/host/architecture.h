/* Says whether libgsignal can attach on the target architecture. Assembly includes this too. */
#pragma once

#if defined(__LP64__) && (defined(__x86_64__) || defined(__AARCH64EL__))
#define GSIGNAL_KNOWN_ARCHITECTURE 1
#else
#define GSIGNAL_KNOWN_ARCHITECTURE 0
#endif
