#include "emission/hook_stage.hpp"

#include "handlers/observer.hpp"

namespace gsig {
namespace {

class HookCaller final : public HookList::Caller {
 public:
  HookCaller(Emission& emission, const Arguments& arguments)
      : emission_(emission), arguments_(arguments) {}

  bool call(GSignalEmissionHook hook, gpointer data) override {
    if (observer != nullptr)
      observer->hook_call_began(emission_.token(), hook);
    const bool stays = hook(&emission_.hint, arguments_.count(), arguments_.values(), data) != 0;
    if (observer != nullptr)
      observer->call_ended(emission_.token());
    return stays;
  }

 private:
  Emission& emission_;
  const Arguments& arguments_;
};

}  // namespace

[[gnu::noinline]] void run_hook_stage(HookList& hooks, Emission& emission,
                                      const Arguments& arguments) {
  // GLib refuses to stop an emission from a hook, and this is how stop_emission() can tell.
  emission.state = Emission::State::in_hooks;
  {
    const Unlocked unlocked(emission);
    HookCaller caller(emission, arguments);
    hooks.run(emission.hint.detail, caller);
  }
  // A hook that emitted a NO_RECURSE signal again has asked for a restart, which stays.
  if (emission.state == Emission::State::in_hooks)
    emission.state = Emission::State::going_on;
}

}  // namespace gsig
