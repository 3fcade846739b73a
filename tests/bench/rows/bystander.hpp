// A thread that makes an object, connects to it, emits on it, and then sleeps.
#pragma once

#include <latch>
#include <thread>

#include "tests/bench/rows/subject.hpp"
#include "tests/bench/rows/workload.hpp"

namespace bench {

// An object with one handler, on which this thread has emitted.
inline Object make_used_object() {
  Object object = make_object();
  connect_changed(object.get());
  emit_changed(object.get());
  expect_calls(1);
  return object;
}

class Bystander {
 public:
  Bystander() { ready_.wait(); }
  ~Bystander() { dismissed_.count_down(); }
  Bystander(const Bystander&) = delete;
  Bystander& operator=(const Bystander&) = delete;

  [[nodiscard]] GObject* object() const { return object_.get(); }

 private:
  Object object_;
  std::latch ready_{1};
  std::latch dismissed_{1};
  std::jthread thread_{[this] {
    object_ = make_used_object();
    ready_.count_down();
    dismissed_.wait();
  }};
};

}  // namespace bench
