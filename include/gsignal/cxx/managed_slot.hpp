// A Slot with something to do around each call: Options, downcasts, or being waited for.
// A plain Slot pays for none of it.
#pragma once

#include <gsignal/gsignal.h>

#include <atomic>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>

#include <gsignal/cxx/connection.hpp>
#include <gsignal/cxx/options.hpp>
#include <gsignal/cxx/signature.hpp>
#include <gsignal/cxx/slot.hpp>
#include <gsignal/cxx/waiting_connection.hpp>

namespace gsig::inline v1::internal {

struct ConnectTarget {
  gpointer instance;
  const GSignalQuery& signal;
  const char* name;  // With the detail.
};

struct Management {
  const Options& options;
  std::shared_ptr<RunningCalls> calls;  // Null unless the connection waits.
};

// The callable of a blocked handler on a receiver. The receiver's dispose destroys it, and so ends
// the connection that it holds. Unlike a weak reference's notifier, such a handler can be taken
// back while another thread disposes of the receiver.
struct ReceiverWatch {
  void operator()() const {}
  Connection connection;
};

// Decides whether each call may go ahead. It does not depend on the callable's type.
class CallGuard {
 public:
  // What one call holds while it runs.
  class Ticket {
   public:
    Ticket(CallGuard& guard, Link& link) {
      if (guard.receiver_)
        receiver_ = guard.receiver_->lock();
      if (guard.owner_)
        owner_ = guard.owner_->lock();
      const bool is_orphan = (guard.receiver_ && !receiver_) || (guard.owner_ && !owner_);
      const bool is_repeat = guard.once_ && guard.has_run_.exchange(true);
      if (!is_repeat && (is_orphan || guard.once_))
        link.disconnect_from(link.instance->address());
      if (is_repeat || is_orphan || (guard.calls_ && !guard.calls_->enter()))
        return;
      entered_ = guard.calls_.get();
      is_valid_ = true;
    }
    Ticket(const Ticket&) = delete;
    Ticket& operator=(const Ticket&) = delete;
    // The call leaves before it lets go of the receiver, whose destructor may wait for other calls.
    ~Ticket() {
      if (entered_ != nullptr)
        entered_->leave();
    }

    explicit operator bool() const { return is_valid_; }

   private:
    std::unique_ptr<void, void (*)(gpointer)> receiver_{nullptr, g_object_unref};
    std::shared_ptr<const void> owner_;
    RunningCalls* entered_ = nullptr;
    bool is_valid_ = false;
  };

  // Comes before the handler is connected, so that its release finds the watch in place.
  void configure(const Management& how, const std::shared_ptr<Link>& link) {
    const Options& options = how.options;
    once_ = options.once;
    is_queued_ = options.context != nullptr;
    owner_ = options.owner;
    calls_ = how.calls;
    if (options.receiver == nullptr)
      return;
    receiver_ = WeakObject::of(options.receiver);
    using Watch = Slot<ReceiverWatch>;
    watch_ = Watch::connect(options.receiver, g_signal_lookup("notify", G_TYPE_OBJECT), "notify",
                            {Connection(link)}, G_CALLBACK(&Watch::call_swapped<void>),
                            G_CONNECT_SWAPPED);
    g_signal_handler_block(options.receiver, watch_.id());
  }

  void stop_watching() { watch_.disconnect(); }

  // A queued call has passed any block at its emission, and a disconnect drops it. Only a
  // disconnect that could not reach the instance is left to the count.
  [[nodiscard]] bool is_silenced(const Link& link) const {
    return link.silenced.load(std::memory_order_relaxed) != 0 &&
           (!is_queued_ || !link.instance->lock());
  }

 private:
  bool once_ = false;
  bool is_queued_ = false;
  std::atomic<bool> has_run_{false};
  std::shared_ptr<WeakObject> receiver_;
  std::optional<std::weak_ptr<const void>> owner_;
  std::shared_ptr<RunningCalls> calls_;
  Connection watch_;
};

// Logs why not.
inline bool are_valid(const Options& options, const GSignalQuery& signal) {
  if (options.receiver != nullptr && !G_IS_OBJECT(options.receiver))
    g_return_if_fail_warning(log_domain, "gsig::connect", "G_IS_OBJECT (options.receiver)");
  else if (options.latest && options.context == nullptr)
    g_return_if_fail_warning(log_domain, "gsig::connect", "!options.latest || options.context");
  else if (options.context != nullptr && signal.return_type != G_TYPE_NONE)
    g_log(log_domain, G_LOG_LEVEL_CRITICAL,
          "gsig::connect: signal '%s::%s' returns '%s', which a queued handler cannot give",
          g_type_name(signal.itype), signal.signal_name, g_type_name(signal.return_type));
  else
    return true;
  return false;
}

// This one needs only GLib, so that a program without Options need not link libgsignal.
inline gulong connect_swapped(const ConnectTarget& target, GCallback callback, gpointer data,
                              GClosureNotify notifier, Stage stage) {
  return g_signal_connect_data(
      target.instance, target.name, callback, data, notifier,
      static_cast<GConnectFlags>(G_CONNECT_SWAPPED | static_cast<int>(stage)));
}

inline gulong connect_swapped(const ConnectTarget& target, GCallback callback, gpointer data,
                              GClosureNotify notifier, const Management& how) {
  const Options& options = how.options;
  if (options.context == nullptr)
    return connect_swapped(target, callback, data, notifier, options.stage);
  const int flags = GSIGNAL_QUEUE_SWAPPED |
                    (options.stage == Stage::after ? GSIGNAL_QUEUE_AFTER : GSIGNAL_QUEUE_DEFAULT) |
                    (options.latest ? GSIGNAL_QUEUE_LATEST : GSIGNAL_QUEUE_DEFAULT);
  return gsignal_connect_queued(target.instance, target.name, callback, data, notifier,
                                options.context, static_cast<GsignalQueueFlags>(flags));
}

template <typename Callable>
class ManagedSlot : public Slot<Callable> {
 public:
  // Swapped. `Parameters` are the first of the signal's, and `Self` is void or the instance's type.
  template <typename Self, typename Result, typename... Parameters>
  static CType<Result> call_managed(gpointer data, CType<Parameters>... arguments) {
    auto& slot = static_cast<ManagedSlot&>(Base::from_data(data));
    [[maybe_unused]] unsigned index = 0;
    if (slot.guard_.is_silenced(slot) ||
        !(passes_downcast<Parameters>("a C++ handler is not called", slot.signal_id,
                                      slot.downcasts_, index++, arguments) &&
          ...))
      return CType<Result>();
    // Taking a ticket may allocate.
    return contain_exceptions<CType<Result>>(slot, [&] {
      const CallGuard::Ticket ticket(slot.guard_, slot);
      if (!ticket)
        return CType<Result>();
      if constexpr (std::is_void_v<Self>)
        return slot.template invoke<Result, Parameters...>(arguments...);
      else
        return slot.template invoke<Result, Self, Parameters...>(slot.template self<Self>(),
                                                                 arguments...);
    });
  }

  // `how` is a Stage or a Management.
  template <typename Self, typename Result, typename... Parameters, typename How>
  static Connection connect(const ConnectTarget& target, Downcasts downcasts, Callable&& callable,
                            const How& how) {
    constexpr bool has_options = std::is_same_v<How, Management>;
    if constexpr (has_options) {
      if (!are_valid(how.options, target.signal))
        return {};
    }
    const auto slot = std::make_shared<ManagedSlot>(target, downcasts, std::move(callable));
    if constexpr (has_options)
      slot->guard_.configure(how, slot);
    auto* callback = &call_managed<Self, Result, Parameters...>;
    return Base::attach(slot, release, [&](gpointer data) {
      return connect_swapped(target, G_CALLBACK(callback), data, release, how);
    });
  }

  ManagedSlot(const ConnectTarget& target, Downcasts downcasts, Callable&& callable)
      : Base(target.instance, target.signal.signal_id, std::move(callable)),
        downcasts_(downcasts) {}

 private:
  using Base = Slot<Callable>;

  static void release(gpointer data, GClosure* closure) {
    static_cast<ManagedSlot&>(Base::from_data(data)).guard_.stop_watching();
    Base::release(data, closure);
  }

  Downcasts downcasts_;
  CallGuard guard_;
};

}  // namespace gsig::inline v1::internal
