// Signals on instances that are not GObjects.
#include <algorithm>

#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

class OtherInstances : public SignalTest {
 protected:
  ~OtherInstances() override {
    g_signal_handlers_destroy(token);
    g_type_free_instance(&token->parent);
  }

  Token* const token = reinterpret_cast<Token*>(g_type_create_instance(token_type()));
};

TEST_F(OtherInstances, AnEmissionIsAlwaysFullAndHoldsTheInstanceThroughItsValueTable) {
  define({.name = "held", .owner = token_type()});
  g_signal_set_va_marshaller(id, token_type(), noting_va_marshaller);
  EXPECT_EQ(emit_on(token), "hold drop");
  connect("a", {.instance = token, .signal = "held"});
  EXPECT_EQ(emit_on(token), "hold a drop");
}

TEST_F(OtherInstances, NoFieldOfTheInstanceIsWritten) {
  define({.name = "untouched", .owner = token_type()});
  const gulong handler = connect("a", {.instance = token, .signal = "untouched"});
  EXPECT_EQ(emit_on(token), "hold a drop");
  g_signal_handler_block(token, handler);
  g_signal_handlers_destroy(token);
  EXPECT_EQ(std::count(std::begin(token->payload), std::end(token->payload), 0),
            std::ssize(token->payload));
}

TEST_F(OtherInstances, HandlersStayUntilTheOwnerDestroysThem) {
  define({.name = "destroyed", .owner = token_type()});
  connect("a", {.instance = token, .signal = "destroyed", .notes_release = true});
  EXPECT_EQ(trace(), "");
  g_signal_handlers_destroy(token);
  EXPECT_EQ(emit_on(token), "~a hold drop");
}

TEST_F(OtherInstances, AParamSpecCanHaveSignals) {
  g_autoptr(GParamSpec) spec = g_param_spec_ref_sink(g_param_spec_pointer("a", "", "", {}));
  define({.owner = G_TYPE_PARAM_POINTER});
  connect("a", {.instance = spec}, [&] { note(std::to_string(spec->ref_count)); });
  EXPECT_EQ(emit_on(spec), "a 2");
  g_signal_handlers_destroy(spec);
}

}  // namespace
}  // namespace gsig::test
