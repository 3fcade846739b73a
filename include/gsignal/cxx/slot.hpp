// Turns a callable into a plain C callback, which is the fastest kind of handler.
//
// Invariants:
//  - The callable is destroyed once, by the handler's destroy notifier, so never while it runs.
//  - No exception leaves a function that C calls.
#pragma once

#include <cxxabi.h>
#include <glib-object.h>

#include <exception>
#include <functional>
#include <memory>
#include <type_traits>
#include <utility>

#include <gsignal/cxx/connection.hpp>
#include <gsignal/cxx/signature.hpp>
#include <gsignal/cxx/values.hpp>

namespace gsig::inline v1::internal {

[[gnu::cold]] inline void report_exception(const Link& link, const char* what) {
  g_log(log_domain, G_LOG_LEVEL_CRITICAL, "a C++ handler of signal '%s' threw an exception: %s",
        g_signal_name(link.signal_id), what);
}

// Runs `work`. If it throws, logs that and gives zero.
template <typename Result, typename Work>
Result contain_exceptions([[maybe_unused]] const Link& link, const Work& work) {
#ifdef __cpp_exceptions
  try {
    return work();
#ifdef __GLIBCXX__
  } catch (const abi::__forced_unwind&) {
    throw;  // Not an exception: pthread_exit() or a cancellation is ending the thread.
#endif
  } catch (const std::exception& exception) {
    report_exception(link, exception.what());
  } catch (...) {
    report_exception(link, "not a std::exception");
  }
  return Result();
#else
  return work();
#endif
}

template <typename Callable>
class Slot : public Link {
 public:
  // `Parameters` are those of the signal, or only the first of them.
  template <typename Result, typename... Parameters>
  static CType<Result> call_swapped(gpointer data, CType<Parameters>... arguments) {
    auto& slot = from_data(data);
    // Relaxed: the count guards no other data.
    if (slot.silenced.load(std::memory_order_relaxed) != 0) [[unlikely]]
      return CType<Result>();
    return slot.template invoke<Result, Parameters...>(arguments...);
  }

  // `Parameters` are the instance and then those of the signal.
  template <typename Result, typename... Parameters>
  static CType<Result> call(CType<Parameters>... arguments, gpointer data) {
    return call_swapped<Result, Parameters...>(data, arguments...);
  }

  // `Parameters` are those of the signal. The engine calls an unswapped handler a little sooner.
  template <typename Result, typename... Parameters>
  static CType<Result> call_without_instance(gpointer /*instance*/, CType<Parameters>... arguments,
                                             gpointer data) {
    return call_swapped<Result, Parameters...>(data, arguments...);
  }

  // Swapped, so `Parameters` may be only the first of the signal's. The instance comes after the
  // last of them all, out of reach.
  template <typename Result, typename Self, typename... Parameters>
  static CType<Result> call_swapped_with_instance(gpointer data, CType<Parameters>... arguments) {
    return call_swapped<Result, Self, Parameters...>(data, from_data(data).template self<Self>(),
                                                     arguments...);
  }

  // `callback` is one of the four functions above.
  static Connection connect(gpointer instance, guint signal_id, const char* detailed_signal,
                            Callable&& callable, GCallback callback, int flags) {
    return attach(std::make_shared<Slot>(instance, signal_id, std::move(callable)), release,
                  [&](gpointer data) {
                    return g_signal_connect_data(instance, detailed_signal, callback, data, release,
                                                 static_cast<GConnectFlags>(flags));
                  });
  }

  Slot(gpointer object, guint signal, Callable&& callable)
      : Link(object, signal), callable_(std::move(callable)) {}
  Slot(const Slot&) = delete;
  Slot& operator=(const Slot&) = delete;
  ~Slot() {}  // Not `= default`, which the union would delete.

 protected:
  // `connect_data` connects a handler with the given data and with `notifier`, and returns its id.
  template <typename ConnectData>
  static Connection attach(const std::shared_ptr<Slot>& slot, GClosureNotify notifier,
                           const ConnectData& connect_data) {
    slot->handlers_share_ = slot;
    Link* data = slot.get();
    slot->id = connect_data(data);
    if (slot->id != 0)
      return Connection(slot);
    notifier(data, nullptr);
    return {};
  }

  template <typename Result, typename... Parameters>
  CType<Result> invoke(CType<Parameters>... arguments) {
    return contain_exceptions<CType<Result>>(*this, [&] {
      if constexpr (std::is_void_v<Result>)
        static_cast<void>(std::invoke(callable_, from_c<Parameters>(arguments)...));
      else
        return give_result<Result>(std::invoke(callable_, from_c<Parameters>(arguments)...));
    });
  }

  template <typename Self>
  [[nodiscard]] Self self() const {
    return static_cast<Self>(instance->address());
  }

  static Slot& from_data(gpointer data) { return *static_cast<Slot*>(static_cast<Link*>(data)); }

  static void release(gpointer data, GClosure* /*closure*/) {
    auto& slot = from_data(data);
    const auto share = std::move(slot.handlers_share_);
    contain_exceptions<void>(slot, [&] { slot.callable_.~Callable(); });
  }

 private:
  std::shared_ptr<Slot> handlers_share_;
  union {
    Callable callable_;  // Dies with the handler, though a Connection may keep the rest.
  };
};

}  // namespace gsig::inline v1::internal
