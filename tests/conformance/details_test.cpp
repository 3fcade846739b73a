// Names with details, and which handlers a detail reaches.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

class Details : public SignalTest {
 protected:
  Details() { define({.flags = kDetailed}); }

  // The detail that a name parses to.
  std::string detail_of(const std::string& name, gboolean force = TRUE) {
    GQuark detail = red;
    if (!g_signal_parse_name(name.c_str(), type, nullptr, &detail, force)) {
      return "(failed)";
    }
    return detail != 0 ? g_quark_to_string(detail) : "(none)";
  }
};

TEST_F(Details, TheDetailIsAllThatFollowsTheFirstTwoColons) {
  EXPECT_EQ(detail_of("go"), "(none)");
  EXPECT_EQ(detail_of("go::x"), "x");
  EXPECT_EQ(detail_of("go:::x"), ":x");
  EXPECT_EQ(detail_of("go::b::c"), "b::c");
  EXPECT_EQ(detail_of("go::a_b c"), "a_b c");
}

TEST_F(Details, AMalformedNameFailsSilentlyAndLeavesTheOutputsAlone) {
  for (const char* name : {"go::", "go:", "go:x", "go:x::y", "::x", "", "missing::x", "9"}) {
    guint signal = kUnknownId;
    GQuark detail = red;
    EXPECT_FALSE(g_signal_parse_name(name, type, &signal, &detail, TRUE)) << name;
    EXPECT_EQ(signal, kUnknownId);
    EXPECT_EQ(detail, red);
  }
}

TEST_F(Details, ParsingGivesTheIdAndEitherOutputMayBeNull) {
  guint signal = 0;
  EXPECT_TRUE(g_signal_parse_name("go::red", new_subtype(type), &signal, nullptr, FALSE));
  EXPECT_EQ(signal, id);
  EXPECT_TRUE(g_signal_parse_name("go::red", type, nullptr, nullptr, FALSE));
}

TEST_F(Details, NeitherNameNorDetailHasALengthLimit) {
  const std::string name = "a" + std::string(5000, '_');
  const std::string detail(70000, 'd');
  const std::string both = name + "::" + detail;
  define({.name = name.c_str(), .flags = kDetailed});
  EXPECT_TRUE(detail_of(both) == detail);
  connect("a", {.signal = both.c_str()});
  g_signal_emit_by_name(object, both.c_str());
  EXPECT_EQ(trace(), "a");
}

TEST_F(Details, ADetailIsNeverCanonicalized) {
  connect("underscore", {.signal = "notify::font_size"});
  connect("dash", {.signal = "notify::font-size"});
  g_object_set(object, "font_size", 12, nullptr);
  EXPECT_EQ(trace(), "dash");
}

TEST_F(Details, UsingANameMakesItsDetailAQuarkOnceTheSignalIsFound) {
  define({.name = "plain"});
  const std::function<void(const char*)> uses[] = {
      [&](const char* name) { g_signal_connect(object, name, G_CALLBACK(call), callee("a")); },
      [&](const char* name) { g_signal_connect_closure(object, name, keep(closure("a")), FALSE); },
      [&](const char* name) { g_signal_emit_by_name(object, name); },
      [&](const char* name) { g_signal_stop_emission_by_name(object, name); },
      [&](const char* name) { g_signal_parse_name(name, type, nullptr, nullptr, TRUE); },
  };
  int count = 0;
  for (const auto& use : uses) {
    for (const std::string signal : {"go", "plain", "missing"}) {
      const std::string detail = text("unseen-detail-%d", ++count);
      use(text("%s::%s", signal.c_str(), detail.c_str()).c_str());
      EXPECT_EQ(g_quark_try_string(detail.c_str()) != 0, signal != "missing") << detail;
    }
  }
  logged();
}

TEST_F(Details, UnlessForcedADetailThatIsNoQuarkCountsAsNone) {
  define({.name = "plain"});
  EXPECT_EQ(detail_of("go::never-a-quark", FALSE), "(none)");
  EXPECT_EQ(detail_of("plain::never-a-quark", FALSE), "(none)");
  EXPECT_EQ(g_quark_try_string("never-a-quark"), 0U);
  EXPECT_EQ(detail_of("go::red", FALSE), "red");
  EXPECT_EQ(detail_of("plain::red", FALSE), "(failed)");
}

TEST_F(Details, APlainHandlerHearsEveryDetailAndAPlainEmissionReachesOnlyThose) {
  connect("red1", {.signal = "go::red"});
  connect("plain1");
  connect("blue", {.signal = "go::blue"});
  connect("red2", {.signal = "go::red"});
  connect("plain2");
  EXPECT_EQ(emit(red), "red1 plain1 red2 plain2");
  EXPECT_EQ(emitv(blue), "plain1 blue plain2");
  EXPECT_EQ(emit(), "plain1 plain2");
  g_signal_emit_by_name(object, "go::blue");
  EXPECT_EQ(trace(), "plain1 blue plain2");
}

TEST_F(Details, OrderHoldsAmongManyHandlersForOtherDetails) {
  std::string expected;
  for (int i = 0; i < 600; ++i) {
    const std::string label = std::to_string(i);
    const bool heard = i % 50 == 0;
    const std::string signal = !heard ? "go::other-" + label : i % 100 == 0 ? "go" : "go::red";
    connect(label.c_str(), {.signal = signal.c_str()});
    expected += heard ? label + " " : "";
  }
  connect("after", {.signal = "go::red", .after = true});
  EXPECT_EQ(emit(red), expected + "after");
}

TEST_F(Details, AClosureIsConnectedToADetailByNameOrByQuark) {
  g_signal_connect_closure(object, "go::red", closure("by-name"), FALSE);
  g_signal_connect_closure_by_id(object, id, blue, closure("by-id"), FALSE);
  EXPECT_EQ(emit(red), "by-name");
  EXPECT_EQ(emit(blue), "by-id");
}

TEST_F(Details, TheClassClosureRunsForEveryDetail) {
  define({.name = "other", .flags = kDetailed, .class_closure = closure("class")});
  EXPECT_EQ(emit(red), "class");
  EXPECT_EQ(emit(), "class");
}

}  // namespace
}  // namespace gsig::test
