// Hands each event to the checks that it concerns.
//
// Invariant: emissions and calls take no lock unless there is something to report or to watch.

#include <utility>

#include "observe/emission_checks.hpp"
#include "observe/handler_checks.hpp"
#include "observe/listener.hpp"
#include "observe/type_checks.hpp"

namespace gsig::observe {
namespace {

// The sweep that a thread is in. All the handlers that it removes share its stack.
struct Sweep {
  GTypeInstance* instance = nullptr;
  record::Ref<record::Stack> stack;
};

record::Ref<record::Stack> stack_of_sweep(const Inquiry& inquiry, GTypeInstance* instance) {
  auto& sweep = per_thread<Sweep>();
  if (sweep.instance != instance)
    sweep = {instance, inquiry.here()};
  return sweep.stack;
}

class Checker final : public Listener {
 public:
  explicit Checker(Recorder& recorder)
      : recorder_{recorder}, findings_{recorder}, threads_{recorder} {
    only_ = this;
  }

  void connected(const HandlerDescription& handler) override {
    const PythonHandler script =
        recorder_.inspect_script(handler).value_or(PythonHandler{{}, {}, word(handler.closure)});
    Inquiry inquiry = begin_inquiry();
    const Connection connection{handler.id,
                                handler.instance,
                                G_TYPE_FROM_INSTANCE(handler.instance),
                                handler.signal_id,
                                handler.detail,
                                recorder_.callee(Target::of(handler), script.callback),
                                inquiry.here(script.connect_site)};
    threads_.note_connect(connection.stack);
    ask_about_signature(inquiry, handler, connection);
    if (LiveHandler* live = book_.add(handler, connection, script.identity)) {
      check_detail(inquiry, *live);
      if (live->dead_detail != nullptr || live->is_detail_in_doubt)
        has_dead_details_ = true;
      check_growth(inquiry, *live);
    }
  }

  void disconnected(const HandlerDescription& handler, Removal why, pid_t running_on) override {
    Inquiry inquiry = begin_inquiry();
    if (LiveHandler* live = book_.find(handler.id)) {
      if (running_on != 0 && (why == Removal::by_id || why == Removal::by_match))
        check_overlap(inquiry, *live, running_on);
      if (why == Removal::by_id || why == Removal::swept)
        settle_detail(inquiry, *live);
    }
    book_.remove(
        handler.id, why,
        why == Removal::swept ? stack_of_sweep(inquiry, handler.instance) : inquiry.here());
  }

  // An object is swept when it is disposed, and again before it is finalized. Its finalizer may
  // still make handlers run, and rightly, so it counts as dead only when its qdata is cleared.
  void swept(GTypeInstance* instance) override {
    per_thread<Sweep>() = {};
    auto* object = reinterpret_cast<GObject*>(instance);
    if (!G_IS_OBJECT(instance) || std::atomic_ref{object->ref_count}.load() > 1)
      return;
    {
      const Inquiry inquiry = begin_inquiry();
      Data* data = book_.find_data(instance);
      if (data == nullptr)
        return;
      // The second sweep has the stack that matters.
      if (std::exchange(data->type, G_TYPE_FROM_INSTANCE(instance)) != 0)
        data->death = inquiry.here();
    }
    const Unnoticed unnoticed;
    g_object_steal_qdata(object, death_watch_);  // So that ours is the last to be cleared.
    g_object_set_qdata_full(object, death_watch_, object,
                            [](gpointer address) { only_->died(address); });
  }

  void unknown_handler_id(GTypeInstance* instance, gulong id, IdUse use) override {
    Inquiry inquiry = begin_inquiry();
    explain_id(inquiry, book_, instance, id, use);
  }

  void unknown_signal(GType type, const char* detailed_name) override {
    Inquiry inquiry = begin_inquiry();
    report_unknown_signal(inquiry, type, detailed_name);
  }

  bool emission_began(const EmissionDescription& described) override {
    GTypeInstance* instance = described.instance;
    const guint signal_id = described.signal_id;
    const GQuark detail = described.detail;
    Nesting<Step>& nesting = steps();
    nesting.drop_abandoned(stack_mark());
    const Step* outer = nesting.innermost(false);
    const unsigned depth = outer != nullptr ? outer->depth + 1 : 1;
    Step& emission = nesting.enter(stack_mark(), false);
    emission.instance = instance;
    emission.type = G_TYPE_FROM_INSTANCE(instance);
    emission.signal_id = signal_id;
    emission.detail = detail;
    emission.depth = depth;

    const bool is_refused = depth - 1 == recorder_.settings().max_depth && depth > 1;
    if (closes_cycle(emission, is_refused)) [[unlikely]] {
      Inquiry inquiry{findings_};
      report_cycle(inquiry, book_);
    }
    if (threads_.concerns(emission.type)) {
      Inquiry inquiry{findings_};
      threads_.check(inquiry, book_, emission);
    }
    if (is_refused) [[unlikely]] {
      ++recorder_.ledger().header().refused_emissions;
      nesting.leave(stack_mark(), false);
    }
    return !is_refused;
  }

  void emission_ended(const EmissionDescription& /*emission*/) override {
    steps().leave(stack_mark(), false);
  }

  void handler_call_began(EmissionToken /*token*/, const HandlerDescription& handler) override {
    if (book_.has_dead_data() || (has_dead_details_ && is_notify(handler.signal_id))) [[unlikely]]
      check_call(handler);
    enter_call(stack_mark(), Target::of(handler)).handler_id = handler.id;
  }

  void class_call_began(EmissionToken /*token*/, GCallback callback, GClosure* closure) override {
    enter_call(stack_mark(), Target::of(callback, closure));
  }

  void hook_call_began(EmissionToken /*token*/, GSignalEmissionHook hook) override {
    enter_call(stack_mark(), {word(hook)});
  }

  void call_ended(EmissionToken /*token*/) override { steps().leave(stack_mark(), true); }

  void forked() override {
    inherited_id_ = book_.newest_id();
    ThreadCheck::forked();
  }

  void exiting() override {
    Inquiry inquiry{findings_};
    check_self_references(inquiry, book_, inherited_id_);
    for (auto& [id, handler] : book_.live()) {
      if (id > inherited_id_)
        settle_detail(inquiry, handler);
    }
  }

 private:
  [[gnu::always_inline]] Inquiry begin_inquiry() {
    steps().drop_abandoned(stack_mark());
    return Inquiry{findings_};
  }

  static Step& enter_call(std::uintptr_t mark, Target target) {
    Step& call = steps().enter(mark, true);
    call.target = target;
    call.callback = target.is_marshaller ? 0 : target.code;
    return call;
  }

  void died(gpointer address) {
    const Inquiry inquiry = begin_inquiry();
    Data* data = book_.find_data(address);
    if (data == nullptr || data->type == 0)
      return;
    if (!data->death)  // Its dispose did not chain up, so it was swept only once.
      data->death = inquiry.here();
    book_.bury(*data);
  }

  void check_call(const HandlerDescription& handler) {
    Inquiry inquiry{findings_};
    LiveHandler* live = book_.find(handler.id);
    if (live == nullptr)
      return;
    live->acquit_detail();  // The property came later, or the program emits this detail by hand.
    if (live->data != nullptr && live->data->address == handler.data)
      check_data(inquiry, *live);
  }

  static inline Checker* only_ = nullptr;  // For GLib's notifier, which has room for no more.

  Recorder& recorder_;
  Findings findings_;
  HandlerBook book_;
  ThreadCheck threads_;
  GQuark death_watch_ = g_quark_from_static_string("gsignal-death-watch");
  std::atomic<bool> has_dead_details_ = false;
  gulong inherited_id_ = 0;
};

}  // namespace

Listener* make_checker(Recorder& recorder) { return new Checker{recorder}; }

}  // namespace gsig::observe
