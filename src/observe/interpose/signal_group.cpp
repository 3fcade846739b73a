// Wraps the functions that give a GSignalGroup a handler. It connects that later, from other lines.

#include "observe/interpose/next.hpp"

namespace gsig::observe {
namespace {

using Callback = void (*)();

template <typename... Rest>
[[gnu::always_inline]] inline void pass_on(Next<void(void*, const char*, Rest...)>& next,
                                           GroupedHandler handler, void* group, Rest... rest) {
  handler.caller = __builtin_return_address(0);
  if (const auto grouped = gsignal_hooks.grouped.load())
    grouped(handler);
  next.get()(group, handler.signal, rest...);
}

}  // namespace

// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument names a function.
#define GSIGNAL_WRAP(name)                                                                   \
  GSIGNAL_EXPORT void name(void* group, const char* signal, Callback callback, void* data) { \
    static constinit Next<void(void*, const char*, Callback, void*)> next{#name};            \
    pass_on(next, {signal, callback}, group, callback, data);                                \
  }
GSIGNAL_WRAP(g_signal_group_connect)
GSIGNAL_WRAP(g_signal_group_connect_after)
GSIGNAL_WRAP(g_signal_group_connect_swapped)
#undef GSIGNAL_WRAP

GSIGNAL_EXPORT void g_signal_group_connect_object(void* group, const char* signal,
                                                  Callback callback, void* object, int flags) {
  static constinit Next<void(void*, const char*, Callback, void*, int)> next{
      "g_signal_group_connect_object"};
  pass_on(next, {signal, callback}, group, callback, object, flags);
}

GSIGNAL_EXPORT void g_signal_group_connect_data(void* group, const char* signal, Callback callback,
                                                void* data, Callback destroy, int flags) {
  static constinit Next<void(void*, const char*, Callback, void*, Callback, int)> next{
      "g_signal_group_connect_data"};
  pass_on(next, {signal, callback}, group, callback, data, destroy, flags);
}

GSIGNAL_EXPORT void g_signal_group_connect_closure(void* group, const char* signal, void* closure,
                                                   int after) {
  static constinit Next<void(void*, const char*, void*, int)> next{
      "g_signal_group_connect_closure"};
  pass_on(next, {signal, nullptr, closure}, group, closure, after);
}

}  // namespace gsig::observe
