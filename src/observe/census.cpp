// Counts live handlers by signal, callback and the stack that connected them.
//
// Invariant: a handler is counted by the process that connected it, and not by children that
// inherit it.

#include "observe/listener.hpp"

namespace gsig::observe {
namespace {

class Census final : public Listener {
 public:
  explicit Census(Recorder& recorder) : recorder_{recorder} {}

  void connected(const HandlerDescription& handler) override {
    const PythonHandler script = recorder_.inspect_script(handler).value_or(PythonHandler{});
    calls().drop_abandoned(stack_mark());
    const Recorder::Lock lock{recorder_};
    const auto signal = recorder_.signal(G_TYPE_FROM_INSTANCE(handler.instance), handler.signal_id,
                                         reported_detail(handler.signal_id, handler.detail));
    const auto callee = recorder_.callee(Target::of(handler), script.callback);
    const auto stack = recorder_.stack(calls().innermost(true), script.connect_site);
    record::CensusRow* row = intern(rows_, key(signal, callee, stack), [&] {
      return &recorder_.publish<record::CensusRow>([&](record::CensusRow& created) {
        created.signal = signal;
        created.callee = callee;
        created.stack = stack;
      });
    });
    if (!take_early_removal(handler.id)) {
      ++row->live;
      live_.emplace(handler.id, row);
    }
  }

  void disconnected(const HandlerDescription& handler, Removal /*why*/,
                    pid_t /*running_on*/) override {
    const Recorder::Lock lock{recorder_};
    const auto [found, is_early] = live_.try_emplace(handler.id, nullptr);
    if (!is_early) {
      if (found->second != nullptr)
        --found->second->live;
      live_.erase(found);
    }
  }

  bool emission_began(const EmissionDescription& /*emission*/) override { return true; }
  void emission_ended(const EmissionDescription& /*emission*/) override {}

  void handler_call_began(EmissionToken /*token*/, const HandlerDescription& handler) override {
    enter(stack_mark(), word(handler.callback));
  }
  void class_call_began(EmissionToken /*token*/, GCallback callback,
                        GClosure* /*closure*/) override {
    enter(stack_mark(), word(callback));
  }
  void hook_call_began(EmissionToken /*token*/, GSignalEmissionHook hook) override {
    enter(stack_mark(), word(hook));
  }
  void call_ended(EmissionToken /*token*/) override { calls().leave(stack_mark(), true); }

  void forked() override {
    rows_.clear();
    for (auto& [id, row] : live_) {
      row = nullptr;
    }
  }

 private:
  static Nesting<Level>& calls() { return per_thread<Nesting<Level>>(); }

  static void enter(std::uintptr_t mark, std::uintptr_t callback) {
    calls().drop_abandoned(mark);
    calls().enter(mark, true).callback = callback;
  }

  // Another thread may disconnect a handler before its own thread has told of the connect.
  bool take_early_removal(gulong id) { return live_.erase(id) != 0; }

  Recorder& recorder_;
  Table<3, record::CensusRow*> rows_;
  std::unordered_map<gulong, record::CensusRow*> live_;  // Null for one that is not counted.
};

}  // namespace

Listener* make_census(Recorder& recorder) { return new Census{recorder}; }

}  // namespace gsig::observe
