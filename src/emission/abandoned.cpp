#include "emission/abandoned.hpp"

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

}  // namespace

bool is_abandoned(const Emission& emission, const void* stack_position) {
  const std::uintptr_t then = address_of(emission.stack_position);
  const std::uintptr_t now = address_of(stack_position);
  return emission.thread == &EmittingThread::current() &&
         (then == now || (then < now && are_on_thread_stack(then, now)));
}

}  // namespace gsig
