// Failed preconditions: which function reports which condition, and in what order. Each call
// breaks the condition that is expected and all those after it.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

// Runs a call, and expects the report of one failed condition.
#define EXPECT_REFUSED(call, function, condition) \
  (void)(call);                                   \
  EXPECT_EQ(logged(), failed_precondition(function, condition))
// The same for a function that reports under its own name.
#define EXPECT_CHECKS(condition, function, ...) \
  EXPECT_REFUSED((function)(__VA_ARGS__), #function, condition)

class Preconditions : public SignalTest {
 protected:
  Preconditions() { define(); }

  static constexpr const char* kInstance = "G_TYPE_CHECK_INSTANCE (instance)";
  static constexpr const char* kOwner =
      "G_TYPE_IS_INSTANTIATABLE (itype) || G_TYPE_IS_INTERFACE (itype)";

  // Checking a null instance logs a message of its own first, which this leaves out.
  static std::string logged() {
    std::string lines = test::logged();
    const std::string prelude = unplaced_misuse("invalid (NULL) pointer instance");
    return lines.starts_with(prelude) ? lines.substr(prelude.size()) : lines;
  }

  // From 2.78 stock GLib reports emissions by id under private names.
  static void expect_emission_refused(const char* function, const char* condition) {
    const std::string lines = logged();
    if (glib_at_least(77)) {
      EXPECT_TRUE(lines.ends_with(text(": assertion '%s' failed\n", condition))) << lines;
    } else {
      EXPECT_EQ(lines, failed_precondition(function, condition));
    }
  }

  const GCallback callback = G_CALLBACK(call);
};

TEST_F(Preconditions, OfRegistering) {
  const char* name = nullptr;
  GType owner = G_TYPE_INT;
  guint count = 1;
  GType returns = G_TYPE_NONE | G_SIGNAL_TYPE_STATIC_SCOPE;
  GSignalAccumulator accumulator = noting_sum;
  gpointer data = object;
  const auto expect_refused = [&](const char* condition) {
    EXPECT_EQ(g_signal_newv(name, owner, G_SIGNAL_ACCUMULATOR_FIRST_RUN, nullptr, accumulator, data,
                            nullptr, returns, count, nullptr),
              0U);
    EXPECT_EQ(logged(), failed_precondition("g_signal_newv", condition));
  };
  expect_refused("signal_name != NULL");
  name = "9";
  expect_refused("g_signal_is_valid_name (signal_name)");
  name = "a";
  expect_refused(kOwner);
  owner = type;
  expect_refused("param_types != NULL");
  count = 0;
  expect_refused("(return_type & G_SIGNAL_TYPE_STATIC_SCOPE) == 0");
  returns = G_TYPE_NONE;
  expect_refused("accumulator == NULL");
  accumulator = nullptr;
  expect_refused("accu_data == NULL");
  data = nullptr;
  expect_refused("(signal_flags & G_SIGNAL_ACCUMULATOR_FIRST_RUN) == 0");
}

TEST_F(Preconditions, TheWrappersOfNewvReportOnlyANullNameThemselves) {
  EXPECT_CHECKS("signal_name != NULL", g_signal_new, nullptr, type, {}, 0, nullptr, nullptr,
                nullptr, G_TYPE_NONE, 0);
  EXPECT_CHECKS("signal_name != NULL", g_signal_new_class_handler, nullptr, type, {}, nullptr,
                nullptr, nullptr, nullptr, G_TYPE_NONE, 0);
  EXPECT_REFUSED(g_signal_new("a", G_TYPE_INT, {}, 0, nullptr, nullptr, nullptr, G_TYPE_NONE, 0),
                 "g_signal_newv", kOwner);
}

TEST_F(Preconditions, OfASlotClosure) {
  EXPECT_CHECKS("G_TYPE_IS_CLASSED (itype) || G_TYPE_IS_INTERFACE (itype)",
                g_signal_type_cclosure_new, G_TYPE_INT, 1);
  EXPECT_REFUSED(
      id = g_signal_new("a", type, G_SIGNAL_RUN_LAST, 1, nullptr, nullptr, nullptr, G_TYPE_NONE, 0),
      "g_signal_type_cclosure_new", "struct_offset >= sizeof (GTypeClass)");
  connect("a", {.signal = "a"});
  EXPECT_EQ(emit(), "a");
}

TEST_F(Preconditions, OfLookingUp) {
  EXPECT_CHECKS("name != NULL", g_signal_lookup, nullptr, G_TYPE_INT);
  EXPECT_CHECKS(kOwner, g_signal_lookup, "go", G_TYPE_INT);
  EXPECT_CHECKS("detailed_signal != NULL", g_signal_parse_name, nullptr, G_TYPE_INT, nullptr,
                nullptr, FALSE);
  EXPECT_CHECKS(kOwner, g_signal_parse_name, "go", G_TYPE_INT, nullptr, nullptr, FALSE);
  EXPECT_CHECKS(kOwner, g_signal_list_ids, G_TYPE_INT, nullptr);
  EXPECT_CHECKS("n_ids != NULL", g_signal_list_ids, type, nullptr);
  EXPECT_CHECKS("query != NULL", g_signal_query, id, nullptr);
}

TEST_F(Preconditions, OfConnectingAFunction) {
  EXPECT_CHECKS(kInstance, g_signal_connect_data, nullptr, nullptr, nullptr, nullptr, nullptr, {});
  EXPECT_CHECKS("detailed_signal != NULL", g_signal_connect_data, object, nullptr, nullptr, nullptr,
                nullptr, {});
  EXPECT_CHECKS("c_handler != NULL", g_signal_connect_data, object, "go", nullptr, nullptr, nullptr,
                {});

  g_autoptr(GParamSpec) spec = g_param_spec_pointer("a", "", "", {});
  EXPECT_CHECKS(kInstance, g_signal_connect_object, nullptr, nullptr, nullptr, spec, {});
  EXPECT_CHECKS("detailed_signal != NULL", g_signal_connect_object, object, nullptr, nullptr, spec,
                {});
  EXPECT_CHECKS("c_handler != NULL", g_signal_connect_object, object, "go", nullptr, spec, {});
  EXPECT_CHECKS("G_IS_OBJECT (gobject)", g_signal_connect_object, object, "go", callback, spec, {});
}

TEST_F(Preconditions, OfConnectingAClosure) {
  EXPECT_CHECKS(kInstance, g_signal_connect_closure, nullptr, nullptr, nullptr, FALSE);
  EXPECT_CHECKS("detailed_signal != NULL", g_signal_connect_closure, object, nullptr, nullptr,
                FALSE);
  EXPECT_CHECKS("closure != NULL", g_signal_connect_closure, object, "go", nullptr, FALSE);
  EXPECT_CHECKS(kInstance, g_signal_connect_closure_by_id, nullptr, 0, 0, nullptr, FALSE);
  EXPECT_CHECKS("signal_id > 0", g_signal_connect_closure_by_id, object, 0, 0, nullptr, FALSE);
  EXPECT_CHECKS("closure != NULL", g_signal_connect_closure_by_id, object, id, 0, nullptr, FALSE);
}

TEST_F(Preconditions, OfActingOnOneHandler) {
  EXPECT_CHECKS(kInstance, g_signal_handler_block, nullptr, 0);
  EXPECT_CHECKS("handler_id > 0", g_signal_handler_block, object, 0);
  EXPECT_CHECKS(kInstance, g_signal_handler_unblock, nullptr, 0);
  EXPECT_CHECKS("handler_id > 0", g_signal_handler_unblock, object, 0);
  EXPECT_CHECKS(kInstance, g_signal_handler_disconnect, nullptr, 0);
  EXPECT_CHECKS("handler_id > 0", g_signal_handler_disconnect, object, 0);
  EXPECT_CHECKS(kInstance, g_signal_handler_is_connected, nullptr, 1);
  EXPECT_CHECKS("handler_id_ptr != NULL", g_clear_signal_handler, nullptr, object);
}

TEST_F(Preconditions, OfMatching) {
  const auto mask = GSignalMatchType(1 << 8);
  const char* condition = glib_at_least(85) ? "(mask & (unsigned) ~G_SIGNAL_MATCH_MASK) == 0"
                                            : "(mask & ~G_SIGNAL_MATCH_MASK) == 0";
  const auto expect_checks = [&](auto function, const char* name) {
    EXPECT_REFUSED(function(nullptr, mask, 0, 0, nullptr, nullptr, nullptr), name, kInstance);
    EXPECT_REFUSED(function(object, mask, 0, 0, nullptr, nullptr, nullptr), name, condition);
  };
  expect_checks(g_signal_handler_find, "g_signal_handler_find");
  expect_checks(g_signal_handlers_block_matched, "g_signal_handlers_block_matched");
  expect_checks(g_signal_handlers_unblock_matched, "g_signal_handlers_unblock_matched");
  expect_checks(g_signal_handlers_disconnect_matched, "g_signal_handlers_disconnect_matched");
  EXPECT_CHECKS(kInstance, g_signal_has_handler_pending, nullptr, 0, 0, FALSE);
  EXPECT_CHECKS("signal_id > 0", g_signal_has_handler_pending, object, 0, 0, FALSE);
  EXPECT_CHECKS(kInstance, g_signal_handlers_destroy, nullptr);
}

TEST_F(Preconditions, OfEmitting) {
  const GValue no_instance = pointer_value(nullptr);
  g_signal_emit(nullptr, 0, 0);
  expect_emission_refused("g_signal_emit_valist", kInstance);
  g_signal_emit(object, 0, 0);
  expect_emission_refused("g_signal_emit_valist", "signal_id > 0");
  g_signal_emitv(nullptr, 0, 0, nullptr);
  expect_emission_refused("g_signal_emitv", "instance_and_params != NULL");
  g_signal_emitv(&no_instance, 0, 0, nullptr);
  expect_emission_refused("g_signal_emitv", kInstance);
  g_signal_emitv(Value(object).get(), 0, 0, nullptr);
  expect_emission_refused("g_signal_emitv", "signal_id > 0");
  EXPECT_CHECKS(kInstance, g_signal_emit_by_name, nullptr, nullptr);
  EXPECT_CHECKS("detailed_signal != NULL", g_signal_emit_by_name, object, nullptr);
}

TEST_F(Preconditions, OfActingOnAnEmission) {
  const GValue no_instance = pointer_value(nullptr);
  EXPECT_CHECKS(kInstance, g_signal_stop_emission, nullptr, 0, 0);
  EXPECT_CHECKS("signal_id > 0", g_signal_stop_emission, object, 0, 0);
  EXPECT_CHECKS(kInstance, g_signal_stop_emission_by_name, nullptr, nullptr);
  EXPECT_CHECKS("detailed_signal != NULL", g_signal_stop_emission_by_name, object, nullptr);
  EXPECT_CHECKS(kInstance, g_signal_get_invocation_hint, nullptr);
  EXPECT_CHECKS("instance_and_params != NULL", g_signal_chain_from_overridden, nullptr, nullptr);
  EXPECT_CHECKS(kInstance, g_signal_chain_from_overridden, &no_instance, nullptr);
  EXPECT_CHECKS(kInstance, g_signal_chain_from_overridden_handler, nullptr);
}

TEST_F(Preconditions, OfChangingASignal) {
  EXPECT_CHECKS("signal_id > 0", g_signal_add_emission_hook, 0, 0, nullptr, nullptr, nullptr);
  EXPECT_CHECKS("hook_func != NULL", g_signal_add_emission_hook, id, 0, nullptr, nullptr, nullptr);
  EXPECT_CHECKS("signal_id > 0", g_signal_remove_emission_hook, 0, 0);
  EXPECT_CHECKS("hook_id > 0", g_signal_remove_emission_hook, id, 0);
  EXPECT_CHECKS("signal_id > 0", g_signal_set_va_marshaller, 0, type, nullptr);
  EXPECT_CHECKS("va_marshaller != NULL", g_signal_set_va_marshaller, id, type, nullptr);
  EXPECT_CHECKS("signal_id > 0", g_signal_override_class_closure, 0, type, nullptr);
  EXPECT_CHECKS("class_closure != NULL", g_signal_override_class_closure, id, type, nullptr);
  EXPECT_CHECKS("signal_name != NULL", g_signal_override_class_handler, nullptr, G_TYPE_NONE,
                nullptr);
  EXPECT_CHECKS("instance_type != G_TYPE_NONE", g_signal_override_class_handler, "go", G_TYPE_NONE,
                nullptr);
  EXPECT_CHECKS("class_handler != NULL", g_signal_override_class_handler, "go", type, nullptr);
}

TEST_F(Preconditions, ANullOrClasslessInstanceIsDescribedBeforeTheCondition) {
  const std::string refusal = failed_precondition("g_signal_handler_block", kInstance);
  g_signal_handler_block(nullptr, 1);
  EXPECT_EQ(test::logged(), unplaced_misuse("invalid (NULL) pointer instance") + refusal);
  GTypeInstance classless{};
  g_signal_handler_block(&classless, 1);
  EXPECT_EQ(test::logged(),
            unplaced_misuse("instance with invalid (NULL) class pointer") + refusal);
}

#undef EXPECT_CHECKS
#undef EXPECT_REFUSED

}  // namespace
}  // namespace gsig::test
