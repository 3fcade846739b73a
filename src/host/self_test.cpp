#include "host/self_test.hpp"

#include <array>
#include <span>

namespace gsig::host {
namespace {

void do_nothing() {}

}  // namespace

Outcome SelfTest::run() {
  struct HostCaller {
    const char* name;
    bool (SelfTest::*reaches_engine)();
  };
  // Each relies on those before it.
  static constexpr std::array kCallers{
      HostCaller{"a property notification", &SelfTest::notifies},
      HostCaller{"a dispose", &SelfTest::sweeps_in_dispose},
      HostCaller{"a last unref", &SelfTest::sweeps_in_last_unref},
      HostCaller{"the signals of GSignalGroup", &SelfTest::registers_group_signals},
      HostCaller{"g_object_connect() or g_object_disconnect()", &SelfTest::connects_by_specs},
      HostCaller{"a GBinding", &SelfTest::binds},
      HostCaller{"a GSignalGroup's name of a signal", &SelfTest::parses_for_groups},
      HostCaller{"a GSignalGroup", &SelfTest::groups},
  };
  for (const HostCaller& caller : kCallers) {
    if (!(this->*caller.reaches_engine)() || Silence::is_broken())
      return Outcome::refusal("in the self-test, %s did not reach the engine", caller.name);
  }
  return Outcome::success();
}

bool SelfTest::notifies() {
  scratch_.connect(Scratch::counting_closure(counts_));
  scratch_.notify();
  g_object_freeze_notify(scratch_.object());
  scratch_.notify();
  g_object_thaw_notify(scratch_.object());
  return counts_.calls == 2;
}

bool SelfTest::sweeps_in_dispose() {
  g_object_run_dispose(scratch_.object());
  return counts_.releases == 1;
}

// A weak reference is notified after the sweep in dispose, so only the last can take its handler.
bool SelfTest::sweeps_in_last_unref() {
  constexpr GWeakNotify connect = [](gpointer data, GObject* object) {
    SelfTest& test = *static_cast<SelfTest*>(data);
    test.engine_.g_signal_connect_closure_by_id(object, kNotifyId, 0U,
                                                Scratch::counting_closure(test.counts_), FALSE);
  };
  counts_ = {};
  auto* object = static_cast<GObject*>(g_object_new(G_TYPE_OBJECT, nullptr));
  g_object_weak_ref(object, connect, this);
  g_object_unref(object);
  return counts_.releases == 1;
}

bool SelfTest::registers_group_signals() {
  subject_ = new_group();
  bind_id_ = engine_.g_signal_lookup("bind", G_TYPE_SIGNAL_GROUP);
  return bind_id_ != 0 && engine_.g_signal_lookup("unbind", G_TYPE_SIGNAL_GROUP) != 0;
}

// The host has a call for each prefix. It does not know "bind", so it cannot parse that by itself.
bool SelfTest::connects_by_specs() {
  static constexpr std::array kSpecs{
      "signal::bind",
      "signal-after::bind",
      "swapped-signal::bind",
      "swapped-signal-after::bind",
      "object-signal::bind",
      "object-signal-after::bind",
      "swapped-object-signal::bind",
      "swapped-object-signal-after::bind",
  };
  GSignalGroup* subject = subject_.get();
  for (const char* spec : kSpecs) {
    g_object_connect(subject, spec, do_nothing, subject, nullptr);
    if (!has_handler(subject_, bind_id_))
      return false;
    g_object_disconnect(subject, spec == kSpecs.front() ? "any-signal" : "any-signal::bind",
                        do_nothing, subject, nullptr);
    if (has_handler(subject_, bind_id_))
      return false;
  }
  return true;
}

// A binding ends when it is told to, when its target goes, and when its source goes.
bool SelfTest::binds() {
  const auto bind = [this](const Group& source, const Group& target) {
    GBinding* binding = g_object_bind_property(source.get(), "target", target.get(), "target",
                                               G_BINDING_BIDIRECTIONAL);
    return has_handler(source, kNotifyId) && has_handler(target, kNotifyId) ? binding : nullptr;
  };
  partner_ = new_group();
  GBinding* binding = bind(subject_, partner_);
  if (binding == nullptr)
    return false;
  g_binding_unbind(binding);
  if (has_handler(subject_, kNotifyId) || has_handler(partner_, kNotifyId) ||
      bind(subject_, partner_) == nullptr)
    return false;
  partner_ = new_group();
  if (has_handler(subject_, kNotifyId) || bind(partner_, subject_) == nullptr)
    return false;
  partner_ = new_group();
  return !has_handler(subject_, kNotifyId);
}

// Each of these logs if the host parses the name by itself.
bool SelfTest::parses_for_groups() {
  const Group untargeted = new_group();
  GSignalGroup* group = untargeted.get();
  g_signal_group_connect(group, "bind", do_nothing, nullptr);
  g_signal_group_connect_after(group, "bind", do_nothing, nullptr);
  g_signal_group_connect_swapped(group, "bind", do_nothing, nullptr);
  g_signal_group_connect_data(group, "bind", do_nothing, nullptr, nullptr, G_CONNECT_DEFAULT);
  g_signal_group_connect_object(group, "bind", do_nothing, scratch_.object(), G_CONNECT_DEFAULT);
  g_signal_group_connect_closure(group, "bind", g_cclosure_new(do_nothing, nullptr, nullptr),
                                 FALSE);
  return !Silence::is_broken();
}

// The partner is the group, and the subject its target.
bool SelfTest::groups() {
  GSignalGroup* group = partner_.get();
  const auto is_connected = [this] { return has_handler(subject_, kNotifyId); };
  const auto is_unblocked = [this] {
    return has_handler(subject_, kNotifyId, G_SIGNAL_MATCH_UNBLOCKED);
  };
  counts_ = {};
  for (const char* signal : {"bind", "unbind"})
    engine_.g_signal_connect_closure(group, signal, Scratch::counting_closure(counts_), FALSE);

  // The host must know the signal, since a group aborts if it cannot connect.
  g_signal_group_connect(group, "notify", do_nothing, nullptr);

  // A group blocks the handlers of a target that comes later, and those of one that it has.
  g_signal_group_block(group);
  g_signal_group_set_target(group, subject_.get());
  if (!is_connected() || is_unblocked())
    return false;
  g_signal_group_unblock(group);
  if (!is_unblocked())
    return false;
  g_signal_group_block(group);
  if (is_unblocked())
    return false;

  g_signal_group_set_target(group, nullptr);
  if (is_connected() || counts_.calls != 2)
    return false;

  // A target that goes, and then the group itself.
  const auto announces_loss_of = [this](Group& lost) {
    counts_ = {};
    lost.reset();
    return counts_.calls != 0;
  };
  Group target = new_group();
  g_signal_group_set_target(group, target.get());
  if (!announces_loss_of(target))
    return false;
  g_signal_group_set_target(group, subject_.get());
  return announces_loss_of(partner_) && !is_connected();
}

bool SelfTest::has_handler(const Group& instance, guint signal_id, guint more_criteria) const {
  const auto mask = static_cast<GSignalMatchType>(G_SIGNAL_MATCH_ID | more_criteria);
  return engine_.g_signal_handler_find(instance.get(), mask, signal_id, 0U, nullptr, nullptr,
                                       nullptr) != 0;
}

// A class is initialized only once, and GSignalGroup's has kept the engine's ids in variables of
// its own. The engine's ids for the self-test are so large that their values tell which those are.
void SelfTest::hand_signals_to(const Library& host) const {
  if (subject_ == nullptr)
    return;
  guint count = 0;
  guint* ids = engine_.g_signal_list_ids(G_TYPE_SIGNAL_GROUP, &count);
  for (const guint id : std::span{ids, count}) {
    GSignalQuery signal{};
    engine_.g_signal_query(id, &signal);
    const guint id_in_host = host.functions.g_signal_newv(
        signal.signal_name, signal.itype, signal.signal_flags, nullptr, nullptr, nullptr, nullptr,
        signal.return_type, signal.n_params, const_cast<GType*>(signal.param_types));
    host.image.for_each_zeroed_word([=](guint& word) {
      if (word == id)
        word = id_in_host;
    });
  }
  g_free(ids);
}

}  // namespace gsig::host
