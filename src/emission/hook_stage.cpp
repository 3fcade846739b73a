#include "emission/hook_stage.hpp"

#include "handlers/observer.hpp"

namespace gsig {
namespace {

class HookCaller final : public HookList::Caller {
 public:
  HookCaller(Frame& frame, const Arguments& arguments) : frame_(frame), arguments_(arguments) {}

  bool call(GSignalEmissionHook hook, gpointer data) override {
    if (observer != nullptr)
      observer->hook_call_began(frame_.token(), hook);
    const bool stays = hook(&frame_.hint, arguments_.count(), arguments_.values(), data) != 0;
    if (observer != nullptr)
      observer->call_ended(frame_.token());
    return stays;
  }

 private:
  Frame& frame_;
  const Arguments& arguments_;
};

}  // namespace

[[gnu::noinline]] void run_hook_stage(HookList& hooks, Frame& frame, const Arguments& arguments) {
  frame.state = Frame::State::in_hooks;
  frame.record->while_unlocked(LockHolder::current(), [&] {
    HookCaller caller(frame, arguments);
    hooks.run(frame.hint.detail, caller);
  });
  if (frame.state == Frame::State::in_hooks)
    frame.state = Frame::State::running;
}

}  // namespace gsig
