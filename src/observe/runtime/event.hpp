// One event, and those who listen to it.
//
// Invariant: all listeners are added before the first event, so telling them needs no lock.
#pragma once

#include <functional>
#include <vector>

namespace gsig::observe {

template <typename... Arguments>
class Event {
 public:
  void listen(std::function<void(Arguments...)> listener) {
    listeners_.push_back(std::move(listener));
  }

  // The method may leave out all of the arguments.
  template <typename Listener, typename Method>
  void listen(Listener* listener, Method method) {
    listen([listener, method]([[maybe_unused]] Arguments... arguments) {
      if constexpr (std::is_invocable_v<Method, Listener*>)
        (listener->*method)();
      else
        (listener->*method)(arguments...);
    });
  }

  [[nodiscard]] bool is_heard() const { return !listeners_.empty(); }

  void operator()(Arguments... arguments) const {
    for (const auto& listener : listeners_) {
      listener(arguments...);
    }
  }

 private:
  std::vector<std::function<void(Arguments...)>> listeners_;
};

}  // namespace gsig::observe
