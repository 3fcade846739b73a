// What is logged for a name, id or detail that does not fit. The call then does nothing.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

class Messages : public SignalTest {
 protected:
  Messages() {
    define({.name = "a-b"});
    connect("handler", {.signal = "a-b"});
  }
  ~Messages() override { EXPECT_EQ(trace(), ""); }

  // The calls that take a name, or an id and a detail, other than emitting.
  void connect_and_stop(const char* name, const std::string& expected) {
    EXPECT_EQ(connect("a", {.signal = name}), 0U);
    EXPECT_EQ(logged(), expected);
    EXPECT_EQ(g_signal_connect_closure(object, name, keep(closure("a")), FALSE), 0U);
    EXPECT_EQ(logged(), expected);
    EXPECT_EQ(g_signal_connect_object(object, name, G_CALLBACK(call), stranger, {}), 0U);
    EXPECT_EQ(logged(), expected);
    g_signal_stop_emission_by_name(object, name);
    EXPECT_EQ(logged(), expected);
  }

  void connect_and_stop(GObject* instance, guint signal, GQuark detail,
                        const std::string& expected) {
    EXPECT_EQ(g_signal_connect_closure_by_id(instance, signal, detail, keep(closure("a")), FALSE),
              0U);
    EXPECT_EQ(logged(), expected);
    g_signal_stop_emission(instance, signal, detail);
    EXPECT_EQ(logged(), expected);
  }

  static std::string invalid_id(guint signal, gpointer instance) {
    return misuse("signal id '%u' is invalid for instance '%p'", signal, instance);
  }

  std::string no_detail() { return misuse("signal id '%u' does not support detail (%u)", id, red); }

  GObject* const stranger = make(G_TYPE_OBJECT);
};

TEST_F(Messages, AnUnknownOrMalformedNameIsPrintedAsGiven) {
  for (const char* name : {"no_such::red", "a_b::", "a_b:red", "", "%s%n"}) {
    connect_and_stop(name, misuse("signal '%s' is invalid for instance '%p' of type '%s'", name,
                                  object, g_type_name(type)));
    g_signal_emit_by_name(object, name);
    EXPECT_EQ(logged(), misuse("signal name '%s' is invalid for instance '%p' of type '%s'", name,
                               object, g_type_name(type)));
  }
}

TEST_F(Messages, ADetailByNameNeedsADetailedSignal) {
  connect_and_stop("a_b::red", misuse("signal 'a_b::red' does not support details"));
  g_signal_emit_by_name(object, "a_b::red");
  EXPECT_EQ(logged(), no_detail());
}

TEST_F(Messages, ADetailByQuarkNeedsADetailedSignal) {
  connect_and_stop(object, id, red, no_detail());
  g_signal_emit(object, id, red);
  EXPECT_EQ(logged(), no_detail());
  EXPECT_EQ(add_hook("a", {.detail = red}), 0U);
  EXPECT_EQ(logged(), no_detail());
  EXPECT_FALSE(g_signal_has_handler_pending(object, id, red, TRUE));
  EXPECT_EQ(logged(), no_detail());
}

TEST_F(Messages, AnIdMustBeKnownAndBelongToTheInstancesType) {
  for (const guint signal : {kUnknownId, id}) {
    connect_and_stop(stranger, signal, 0, invalid_id(signal, stranger));
    g_signal_emit(stranger, signal, 0);
    EXPECT_EQ(logged(), invalid_id(signal, stranger));
    g_signal_emitv(Value(stranger).get(), signal, 0, nullptr);
    EXPECT_EQ(logged(), invalid_id(signal, stranger));
  }
}

TEST_F(Messages, EmittingChecksTheTypeFirstAndConnectingAndStoppingTheDetail) {
  g_signal_emit(stranger, id, red);
  EXPECT_EQ(logged(), invalid_id(id, stranger));
  connect_and_stop(stranger, id, red, no_detail());
}

TEST_F(Messages, AStopWithoutAnEmissionGivesTheCanonicalName) {
  g_signal_stop_emission_by_name(object, "a_b");
  EXPECT_EQ(logged(), misuse("no emission of signal \"a-b\" to stop for instance '%p'", object));
}

TEST_F(Messages, AHandlerIdWorksOnlyWithItsOwnInstance) {
  const gulong handler = connect("a", {.signal = "a-b"});
  for (const auto function :
       {g_signal_handler_block, g_signal_handler_unblock, g_signal_handler_disconnect}) {
    function(stranger, handler);
    EXPECT_EQ(logged(), misuse("instance '%p' has no handler with id '%lu'", stranger, handler));
  }
  EXPECT_EQ(emit(), "handler a");
}

TEST_F(Messages, HooksNeedAKnownSignal) {
  id = kUnknownId;
  EXPECT_EQ(add_hook("a"), 0U);
  EXPECT_EQ(logged(), misuse("invalid signal id '%u'", id));
  g_signal_remove_emission_hook(id, 1);
  EXPECT_EQ(logged(), misuse("invalid signal id '%u'", id));
}

TEST_F(Messages, OverridingByNameNeedsAKnownName) {
  g_signal_override_class_handler("missing", type, G_CALLBACK(call));
  EXPECT_EQ(logged(), misuse("signal name 'missing' is invalid for type id '%zu'", type));
  g_signal_override_class_handler("9", type, G_CALLBACK(call));
  EXPECT_EQ(logged(),
            misuse("unable to look up invalid signal name \"9\" on type '%s'", g_type_name(type)) +
                misuse("signal name '9' is invalid for type id '%zu'", type));
}

}  // namespace
}  // namespace gsig::test
