#include "observe/runtime/runtime.hpp"

#include <unistd.h>

#include <chrono>

#include "host/scratch.hpp"
#include "observe/runtime/per_thread.hpp"
#include "protocol/clock.hpp"

namespace gsig::observe {
namespace {

// The holder may be waiting for an allocator whose own fork handler has run already.
constexpr std::chrono::seconds kForkPatience{2};

}  // namespace

bool is_notify(guint signal_id) { return signal_id == host::kNotifyId; }

ThreadState::ThreadState(Runtime& owner)
    : runtime{owner}, mirror{owner.claim_mirror()}, emissions{owner.events.coroutines, mirror} {
  owner.events.thread_began();
  const Runtime::Lock lock{owner};
  owner.threads_.push_back(this);
}

ThreadState::~ThreadState() {
  if (!runtime.is_usable())
    return;
  emissions.suspend_below(EmissionToken{UINTPTR_MAX});
  const Runtime::Lock lock{runtime};
  runtime.idle_mirrors_.push_back(&mirror);
  std::erase(runtime.threads_, this);
}

Runtime::Lock::Lock(Runtime& runtime) : runtime_{runtime} {
  runtime.lock();
  for (const LanguageSupport* support : runtime.recorder.update()) {
    // dlsym() takes the lock under which the loader runs constructors, and those connect signals.
    runtime.unlock();
    Language* language = support->start();
    runtime.lock();
    if (language != nullptr)
      runtime.recorder.add_language(*language);
  }
}

Runtime::Lock::~Lock() {
  const std::vector<record::Finding*> awaited = runtime_.findings.take_awaited();
  runtime_.unlock();
  for (record::Finding* finding : awaited) {
    if (await_reply(runtime_.file, finding->reply) && finding->reply.should_abort) {
      runtime_.is_aborting = true;
      runtime_.recorder.announced_process()->ended = now();
      std::abort();
    }
  }
}

Runtime::Runtime(const SharedFile& shared_file)
    : file{shared_file},
      settings{file.header().settings},
      recorder{file},
      handlers{file, recorder},
      findings{file, recorder} {}

void Runtime::lock() {
  wants_lock_ = true;
  mutex_.lock();
}

void Runtime::unlock() {
  mutex_.unlock();
  wants_lock_ = false;
}

record::Thread& Runtime::claim_mirror() {
  const Lock lock{*this};
  if (idle_mirrors_.empty())
    idle_mirrors_.push_back(&recorder.publish<record::Thread>([](auto&) {}));
  record::Thread& mirror = *idle_mirrors_.back();
  idle_mirrors_.pop_back();
  mirror.id = gettid();
  return mirror;
}

ThreadState& Runtime::thread() { return per_thread<ThreadState>(*this); }

std::span<Level> Runtime::levels() {
  ThreadState* state = own_state<ThreadState>;
  return state != nullptr ? state->emissions.levels() : std::span<Level>{};
}

record::Ref<record::Stack> Runtime::here() {
  ThreadState* state = own_state<ThreadState>;
  const Level* call = state != nullptr ? state->emissions.innermost_started_call() : nullptr;
  return recorder.stack(call != nullptr ? RunningCallback{call->token, call->callback}
                                        : RunningCallback{});
}

bool Runtime::seize() {
  const bool may_wait = is_usable();
  wants_lock_ = true;
  return may_wait && mutex_.try_lock_for(kForkPatience);
}

// The other fork handlers run while this has the lock, so their events are dropped.
void Runtime::before_fork() {
  if (!is_usable())
    return;
  wants_lock_ = true;
  is_forking_ = mutex_.try_lock_for(kForkPatience);
  if (is_forking_ && !leaf_mutex_.try_lock_for(kForkPatience)) {
    mutex_.unlock();
    is_forking_ = false;
  }
  wants_lock_ = is_forking_;
}

void Runtime::after_fork(bool in_child) {
  const ErrnoGuard errno_guard;
  if (!std::exchange(is_forking_, false)) {
    if (in_child && !std::exchange(is_abandoned_, true))
      announce_process(file, true, "it was forked while another thread was being observed");
    return;
  }
  leaf_mutex_.unlock();
  if (in_child) {
    // The calls that the child is inside are the parent's, and so is their mirror.
    disown_state<ThreadState>();
    idle_mirrors_.clear();
    threads_.clear();
    recorder.forked();
    handlers.forked();
    events.forked();
  }
  unlock();
}

}  // namespace gsig::observe
