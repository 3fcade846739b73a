// The engine's observer. It keeps the shared state up to date, and hands each event to all who
// listen to it.
#pragma once

#include "handlers/observer.hpp"
#include "observe/languages/typed.hpp"
#include "observe/runtime/runtime.hpp"
#include "observe/runtime/signal_groups.hpp"

namespace gsig::observe {

class Dispatcher final : public Observer {
 public:
  explicit Dispatcher(Runtime& runtime) : runtime_{runtime}, events_{runtime.events} {}

  void instance_given(gconstpointer instance, const char* function,
                      const SignalGiven& signal) override;
  void unknown_handler_id(GTypeInstance* instance, gulong id, IdUse use) override;
  void unknown_signal(GType type, const char* detailed_name) override;

  void connected(const HandlerDescription& handler) override;
  void blocking_changed(gulong id, IdUse use) override;
  void disconnected(const HandlerDescription& handler, Removal why, pid_t running_on) override;
  void release_began(gulong id) override;
  void release_ended(gulong id) override;
  void swept(GTypeInstance* instance, const void* caller) override;

  bool emission_began(const EmissionDescription& emission) override;
  void emission_ended(const EmissionDescription& emission) override;
  bool emission_restarts(EmissionToken token) override;
  void emission_stopped(EmissionToken token) override;

  void handler_call_began(EmissionToken token, const HandlerDescription& handler) override;
  void class_call_began(EmissionToken token, GCallback callback, GClosure* closure) override;
  void hook_call_began(EmissionToken token, GSignalEmissionHook hook) override;
  void call_ended(EmissionToken token) override;

  char* connect_site(gulong id) override;
  std::uint64_t finding_count() override;
  char* findings_since(std::uint64_t count) override;

 private:
  // Who has called g_signal_handlers_destroy(). The first is GObject's own dispose.
  enum class Sweeper { dispose, unref, program };

  // Null once it has added the handler, or else what it must know first.
  [[nodiscard]] record::LayoutRequest* try_to_add(const HandlerDescription& handler);
  [[nodiscard]] Sweeper sweeper_at(std::uintptr_t return_address) const;
  // Tells `disposed` or `finalizing`, if a sweep means either.
  void tell_fate(GTypeInstance* instance, Sweeper sweeper);
  // The calling thread, with that emission as its innermost. Null if it cannot be followed.
  [[nodiscard]] ThreadState* thread_in(EmissionToken token) const;
  [[nodiscard]] record::Ref<record::Callee> callee_of(Target target) const;
  [[nodiscard]] record::Ref<record::Callee> class_callee(const Level& emission, Target target,
                                                         const GClosure* closure) const;
  void begin_call(ThreadState& thread, record::LevelKind kind, Target target,
                  record::Ref<record::Callee> callee, const LiveHandler* handler = nullptr) const;

  Runtime& runtime_;
  const Events& events_;
  TypedHandlers typed_{runtime_.file, runtime_.recorder};
  SignalGroups groups_{runtime_};
};

}  // namespace gsig::observe
