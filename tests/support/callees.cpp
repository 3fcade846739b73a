#include "tests/support/callees.hpp"

#include <deque>
#include <utility>

#include "tests/support/trace.hpp"

namespace gsig::test {

Callee* callee(const char* label, Action action, int result) {
  static std::deque<Callee> all;
  return &all.emplace_back(Callee{label, std::move(action), result, {}});
}

int call(gpointer /*instance*/, Callee* callee) { return call_swapped(callee); }

int call_swapped(Callee* callee) {
  note(callee->label);
  if (callee->action) {
    callee->action();
  }
  return callee->result;
}

gboolean call_hook(GSignalInvocationHint*, guint, const GValue*, gpointer callee) {
  return call_swapped(static_cast<Callee*>(callee));
}

void note_release(gpointer callee, GClosure* /*closure*/) {
  const Callee& released = *static_cast<Callee*>(callee);
  note("~" + released.label);
  if (released.release_action) {
    released.release_action();
  }
}

GClosure* closure(const char* label, Action action, int result) {
  return g_cclosure_new(G_CALLBACK(call), callee(label, std::move(action), result), nullptr);
}

void noting_marshaller(GClosure* closure, GValue* result, guint count, const GValue* values,
                       gpointer hint, gpointer marshal_data) {
  note("values");
  g_cclosure_marshal_generic(closure, result, count, values, hint, marshal_data);
}

void noting_va_marshaller(GClosure* closure, GValue* result, gpointer instance, va_list arguments,
                          gpointer marshal_data, int count, GType* types) {
  note("va");
  g_cclosure_marshal_generic_va(closure, result, instance, arguments, marshal_data, count, types);
}

gboolean noting_sum(GSignalInvocationHint*, GValue* total, const GValue* item, gpointer) {
  const int number = g_value_get_int(item);
  note(text("%+d", number));
  g_value_set_int(total, g_value_get_int(total) + number);
  return number >= 0;
}

std::string stage_of(const GSignalInvocationHint* hint) {
  if (hint == nullptr) {
    return "[none]";
  }
  static constexpr std::pair<unsigned, const char*> kBits[] = {
      {G_SIGNAL_RUN_FIRST, "first"},
      {G_SIGNAL_RUN_LAST, "last"},
      {G_SIGNAL_RUN_CLEANUP, "cleanup"},
      {G_SIGNAL_ACCUMULATOR_FIRST_RUN, "new"},
  };
  std::string names;
  unsigned others = hint->run_type;
  for (const auto& [bit, name] : kBits) {
    if ((others & bit) != 0) {
      names += text("%s%s", names.empty() ? "" : ",", name);
      others &= ~bit;
    }
  }
  return "[" + names + (others != 0 ? text(",%#x]", others) : "]");
}

Action once(Action action) {
  return [action = std::move(action), done = false]() mutable {
    if (!std::exchange(done, true)) {
      action();
    }
  };
}

ReferenceWatch::ReferenceWatch(GObject* object) : object_(object) {
  g_object_add_toggle_ref(object_, on_toggle, this);
  g_object_unref(object_);
  noting_ = true;
}

ReferenceWatch::~ReferenceWatch() {
  noting_ = false;
  g_object_ref(object_);
  g_object_remove_toggle_ref(object_, on_toggle, this);
}

void ReferenceWatch::on_toggle(gpointer watch, GObject* /*object*/, gboolean is_last) {
  if (static_cast<ReferenceWatch*>(watch)->noting_) {
    note(is_last ? "unref" : "ref");
  }
}

GValue pointer_value(gpointer pointer) {
  GValue value{};
  g_value_set_pointer(g_value_init(&value, G_TYPE_POINTER), pointer);
  return value;
}

}  // namespace gsig::test
