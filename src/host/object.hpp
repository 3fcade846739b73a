// An instance that can have signals, and the host's private flags in it.
#pragma once

#include <glib-object.h>

#include <atomic>
#include <cstdint>
#include <optional>

#include "host/facts.hpp"
#include "host/references.hpp"

namespace gsig {

class Instance {
 public:
  Instance(GTypeInstance* pointer, bool is_object) : pointer_(pointer), is_object_(is_object) {}

  static Instance of_object(GTypeInstance* pointer) { return {pointer, true}; }
  // Empty unless G_TYPE_CHECK_INSTANCE holds.
  static std::optional<Instance> check(gpointer candidate) {
    auto* pointer = static_cast<GTypeInstance*>(candidate);
    if (g_type_check_instance_is_fundamentally_a(pointer, G_TYPE_OBJECT)) [[likely]]
      return Instance(pointer, true);
    if (g_type_check_instance(pointer))
      return Instance(pointer, false);
    return std::nullopt;
  }

  [[nodiscard]] GTypeInstance* get() const { return pointer_; }
  // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): the checks above refuse null.
  [[nodiscard]] GType type() const { return pointer_->g_class->g_type; }
  [[nodiscard]] bool is_object() const { return is_object_ != 0; }
  [[nodiscard]] GObject* object() const { return reinterpret_cast<GObject*>(pointer_); }

  // False at birth, and true for good once the store has kept something for the instance. So while
  // it is false, whatever the store has under this address belongs to a dead instance. For a type
  // with no room for the flag it is always true.
  [[nodiscard]] bool has_had_handlers() const {
    if (is_object()) [[likely]]
      return has_flags(host::facts.object.has_handler);
    return !G_IS_PARAM_SPEC(pointer_) || g_param_spec_get_qdata(param(), param_quark()) != nullptr;
  }

  void set_has_had_handlers() const {
    if (is_object())
      set_flags(host::facts.object.has_handler);
    else if (G_IS_PARAM_SPEC(pointer_))
      g_param_spec_set_qdata(param(), param_quark(), pointer_);
  }

  // The host emits `notify` only on objects that were told this.
  void want_notify() const { set_flags(host::facts.object.has_notify_handler); }

 private:
  // Relaxed throughout: a flag only says whether to look, and looking takes a lock.
  [[nodiscard]] std::atomic_ref<guint> flags() const {
    return std::atomic_ref(G_STRUCT_MEMBER(guint, pointer_, host::ObjectLayout::kFlagsOffset));
  }
  [[nodiscard]] bool has_flags(guint wanted) const {
    return (flags().load(std::memory_order_relaxed) & wanted) != 0;
  }
  void set_flags(guint wanted) const {
    if (!has_flags(wanted))
      flags().fetch_or(wanted, std::memory_order_relaxed);
  }

  [[nodiscard]] GParamSpec* param() const { return reinterpret_cast<GParamSpec*>(pointer_); }
  static GQuark param_quark() {
    static constinit std::atomic<GQuark> quark{0};
    if (quark == 0)
      quark = g_quark_from_static_string("gsignal-has-handlers");
    return quark;
  }

  GTypeInstance* pointer_;
  // A whole word, so that copying an Instance does not load more than was just stored, which
  // stalls.
  std::uintptr_t is_object_;
};

}  // namespace gsig
