#include "emission/no_recurse.hpp"

#include <pthread.h>

#include "base/hash.hpp"
#include "handlers/emitting_thread.hpp"

namespace gsig {
namespace {

bool are_on_thread_stack(std::uintptr_t low, std::uintptr_t high) {
  pthread_attr_t attributes;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0)
    return false;
  void* bottom = nullptr;
  std::size_t size = 0;
  pthread_attr_getstack(&attributes, &bottom, &size);
  pthread_attr_destroy(&attributes);
  return low >= address_of(bottom) && high < address_of(bottom) + size;
}

// An emission that a longjmp or an exception has left stays listed, and would hold back every later
// one. It is known to be over if it is the calling thread's, and stood no higher on the stack than
// the caller does now. One on another stack, such as a coroutine's, counts as running.
bool is_abandoned(const Emission& emission, const void* stack_position) {
  const std::uintptr_t then = address_of(emission.stack_position);
  const std::uintptr_t now = address_of(stack_position);
  return emission.thread == &EmittingThread::current() &&
         (then == now || (then < now && are_on_thread_stack(then, now)));
}

}  // namespace

[[gnu::noinline]] bool restart_running_emission(const Record& record, Topic topic,
                                                const void* stack_position) {
  assert(record.is_locked_here());
  Emission* running = record.find_emission([&](const Emission& emission) {
    return emission.is_emitting(topic.signal_id, topic.detail) &&
           !is_abandoned(emission, stack_position);
  });
  if (running != nullptr)
    running->interrupt(Emission::State::restarting);
  return running != nullptr;
}

}  // namespace gsig
