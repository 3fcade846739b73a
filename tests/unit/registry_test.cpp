// src/registry: signals, their names, what they resolve to, and their hooks.
#include "registry/registry.hpp"

#include <array>
#include <functional>
#include <thread>

#include "host/facts.hpp"
#include "registry/hooks.hpp"
#include "registry/names.hpp"
#include "registry/resolution.hpp"
#include "tests/unit/fixture.hpp"

namespace gsig::test {
namespace {

void do_nothing() {}
NewClosure new_private_closure() {
  return {g_cclosure_new(G_CALLBACK(do_nothing), nullptr, nullptr), true};
}
NewClosure slot_of(GType owner) {
  return {new_slot_closure(owner, offsetof(BellClass, slot)), true};
}

using Registry = CoreTest;

TEST_F(Registry, IdsRiseByOneAndEachFindsItsSignal) {
  const guint before = signal_count();
  const Signal& first = define(type, {.name = "first"});
  const Signal& second = define(type, {.name = "second"});
  EXPECT_EQ(first.id, before + 1);
  EXPECT_EQ(second.id, before + 2);
  EXPECT_EQ(find_signal(first.id), &first);
  EXPECT_EQ(find_signal(second.id + 1), nullptr);
  EXPECT_EQ(find_signal(0), nullptr);
}

TEST_F(Registry, AHyphenAndAnUnderscoreAreOneLetterInANameOfAnyLength) {
  const std::string stem(200, 'x');
  const Signal& signal = define(type, {.name = (stem + "_a-b").c_str()});
  EXPECT_EQ(signal.name, g_intern_string((stem + "-a-b").c_str()));
  EXPECT_EQ(find_signal(stem + "-a_b", type), &signal);
  EXPECT_EQ(find_signal(stem + "-A-b", type), nullptr);
}

TEST_F(Registry, ADuplicateUsesNoIdAndLeavesItsClosureFloating) {
  Signal& existing = define(type);
  GClosure* closure = closure_of({"class"});
  const Registration again = register_signal(spec_of(new_type(type), {.class_closure = {closure}}));
  EXPECT_FALSE(again.is_new);
  EXPECT_EQ(again.signal, &existing);
  EXPECT_EQ(signal_count(), existing.id);
  g_closure_sink(closure);
  EXPECT_EQ(trace(), "~class");
}

TEST_F(Registry, ANameMeansTheNearestClassThenTheLastInterface) {
  const GType child = new_type(type);
  const std::array interfaces{new_interface(), new_interface()};
  for (const GType interface : interfaces)
    implement(child, interface);

  for (const GType owner : {interfaces[0], interfaces[1], type}) {
    const Signal& nearer = define(owner);
    EXPECT_EQ(find_signal("ring", child), &nearer);
  }
  EXPECT_EQ(find_signal("ring", G_TYPE_OBJECT), nullptr);
}

TEST_F(Registry, ATypeListsItsOwnSignalsInTheOrderOfTheirQuarks) {
  g_quark_from_static_string("an-early-quark");
  const Signal& late = define(type, {.name = "a-late-quark"});
  const Signal& early = define(type, {.name = "an-early-quark"});
  const Vector<const Signal*> listed = signals_of(type);
  EXPECT_EQ(std::vector(listed.begin(), listed.end()), (std::vector{&early, &late}));
  EXPECT_TRUE(signals_of(new_type(type)).empty());
}

TEST_F(Registry, OfTwoThreadsThatRegisterOneNameExactlyOneSucceeds) {
  constexpr int kNames = 200;
  std::atomic<int> successes{0};
  const auto register_all = [&] {
    for (int i = 0; i < kNames; ++i)
      successes += register_signal(spec_of(type, {.name = text("s%d", i).c_str()})).is_new ? 1 : 0;
  };
  std::thread other(register_all);
  register_all();
  other.join();
  EXPECT_EQ(successes, kNames);
  EXPECT_EQ(signals_of(type).size(), std::size_t{kNames});
}

using Signals = CoreTest;

TEST_F(Signals, OnlyADetailedOneAcceptsADetail) {
  const Signal& plain = define(type, {.name = "plain", .flags = 0});
  EXPECT_TRUE(plain.accepts(0));
  EXPECT_FALSE(plain.accepts(1));
  EXPECT_TRUE(define(type, {.flags = G_SIGNAL_DETAILED}).accepts(1));
}

TEST_F(Signals, OneNeedsNoFullEmissionOnAnObjectIfItsClassClosureRunsJustFirstOrLast) {
  const auto needs_full_emission = [](GType owner, guint flags, NewClosure closure = {}) {
    return define(owner, {.flags = flags, .class_closure = closure}).needs_full_emission();
  };
  constexpr guint kTwice = G_SIGNAL_RUN_FIRST | G_SIGNAL_RUN_LAST;
  EXPECT_FALSE(needs_full_emission(new_type(), kTwice));
  EXPECT_FALSE(needs_full_emission(new_type(), G_SIGNAL_RUN_FIRST, new_private_closure()));
  EXPECT_FALSE(needs_full_emission(new_type(), G_SIGNAL_RUN_LAST, new_private_closure()));
  EXPECT_TRUE(needs_full_emission(new_type(), kTwice, new_private_closure()));
  EXPECT_TRUE(needs_full_emission(new_type(), G_SIGNAL_RUN_CLEANUP, new_private_closure()));
  EXPECT_TRUE(needs_full_emission(new_type(), G_SIGNAL_MUST_COLLECT));
  EXPECT_TRUE(needs_full_emission(new_interface(), G_SIGNAL_RUN_LAST));
}

TEST_F(Signals, AVaMarshallerServesTheHandlersThatAreConnectedAfterIt) {
  Signal& signal = define(type, {.marshaller = g_cclosure_marshal_VOID__VOID});
  set_va_marshaller(signal, g_cclosure_marshal_VOID__VOIDv, 10);
  set_va_marshaller(signal, g_cclosure_marshal_generic_va, 20);
  EXPECT_EQ(signal.va_marshaller_for(9), nullptr);
  EXPECT_EQ(signal.va_marshaller_for(10), g_cclosure_marshal_VOID__VOIDv);
  EXPECT_EQ(signal.va_marshaller_for(19), g_cclosure_marshal_VOID__VOIDv);
  EXPECT_EQ(signal.va_marshaller_for(20), g_cclosure_marshal_generic_va);
  EXPECT_EQ(signal.va_marshaller(), g_cclosure_marshal_generic_va);
}

TEST_F(Signals, AClassClosureKeepsItsFirstVaMarshaller) {
  Signal& signal = define(
      type, {.class_closure = new_private_closure(), .marshaller = g_cclosure_marshal_VOID__VOID});
  EXPECT_EQ(set_va_marshaller(signal, g_cclosure_marshal_VOID__VOIDv, 1), nullptr);
  EXPECT_EQ(set_va_marshaller(signal, g_cclosure_marshal_VOID__VOIDv, 1), nullptr);
  EXPECT_EQ(set_va_marshaller(signal, g_cclosure_marshal_generic_va, 1),
            g_cclosure_marshal_VOID__VOIDv);
}

using ClassClosures = CoreTest;

TEST_F(ClassClosures, ChainingPassesEachAncestorsOverrideAndEndsAtTheRegisteredOne) {
  const GType child = new_type(type);
  const GType skipped = new_type(child);
  const GType last = new_type(skipped);
  Signal& signal = define(type, {.class_closure = new_private_closure()});
  for (const GType overriding : {last, type, child})
    ASSERT_TRUE(override_class_closure(signal, overriding, new_private_closure()));

  std::vector<GType> passed;
  for (const ClassClosure* closure = signal.class_closure_for(last); closure != nullptr;
       closure = signal.class_closure_above(*closure))
    passed.push_back(closure->type());
  EXPECT_EQ(passed, (std::vector<GType>{last, child, type, G_TYPE_INVALID}));
  EXPECT_EQ(signal.class_closure_for(skipped)->type(), child);
}

TEST_F(ClassClosures, ATypeHasOneOverrideWhichEndsTheSignalsSimplicity) {
  Signal& signal = define(type);
  ASSERT_TRUE(override_class_closure(signal, type, new_private_closure()));
  EXPECT_TRUE(signal.needs_full_emission());

  GClosure* second = closure_of({"second"});
  EXPECT_FALSE(override_class_closure(signal, type, {second}));
  g_closure_sink(second);
  EXPECT_EQ(trace(), "~second");
}

TEST_F(ClassClosures, ASlotIsReadFromTheInstancesClassAtEachUse) {
  const Signal& signal = define(type, {.class_closure = slot_of(type)});
  const Bell child(new_type(type));
  EXPECT_FALSE(signal.has_class_callee(child.get()));

  class_of(G_OBJECT_TYPE(child.object())).slot = do_nothing;
  EXPECT_TRUE(signal.has_class_callee(child.get()));
  EXPECT_EQ(signal.registered_closure->function(child.get(), signal.plan), &do_nothing);
  EXPECT_FALSE(signal.has_class_callee(bell.get()));
}

TEST_F(ClassClosures, AnInvalidOneHasNothingToCall) {
  GClosure* closure = g_cclosure_new(do_nothing, nullptr, nullptr);
  const Signal& signal = define(type, {.class_closure = {closure}});
  EXPECT_TRUE(signal.has_class_callee(bell.get()));
  g_closure_invalidate(closure);
  EXPECT_FALSE(signal.has_class_callee(bell.get()));
}

using Resolutions = CoreTest;

TEST_F(Resolutions, OneIsWorkedOutOnceAndKnownFromThenOn) {
  const Signal& signal = define(type);
  EXPECT_EQ(known_resolution(signal.id, type), nullptr);
  const Resolution* resolution = resolve(signal.id, bell.instance());
  ASSERT_NE(resolution, nullptr);
  EXPECT_EQ(&resolution->signal, &signal);
  EXPECT_EQ(known_resolution(signal.id, type), resolution);
  EXPECT_EQ(resolve(signal.id, bell.instance()), resolution);
}

TEST_F(Resolutions, ThereIsNoneForAnUnknownIdOrAnUnrelatedType) {
  const Signal& foreign = define(new_type());
  EXPECT_EQ(resolve(foreign.id, bell.instance()), nullptr);
  EXPECT_EQ(resolve(foreign.id + 1, bell.instance()), nullptr);
  EXPECT_EQ(known_resolution(foreign.id, type), nullptr);
}

TEST_F(Resolutions, ALaterOverrideReachesDescendantsButNotAncestors) {
  const GType child = new_type(type);
  const Bell grandchild(new_type(child));
  Signal& signal = define(type);
  const Resolution& above = *resolve(signal.id, bell.instance());
  const Resolution& below = *resolve(signal.id, grandchild.instance());

  ASSERT_TRUE(override_class_closure(signal, child, new_private_closure()));
  EXPECT_EQ(above.class_closure(), nullptr);
  ASSERT_NE(below.class_closure(), nullptr);
  EXPECT_EQ(below.class_closure()->type(), child);
}

using Names = CoreTest;

TEST_F(Names, AValidOneIsALetterThenLettersDigitsHyphensAndUnderscores) {
  for (const char* name : {"a", "Z9", "a-b_c", "a--", "-gtk-private-changed"})
    EXPECT_TRUE(is_valid_name(name)) << name;
  for (const char* name : {"", "9a", "-a", "_a", "a b", "a::b", "\xc3\xa9", "a\xc3\xa9"})
    EXPECT_FALSE(is_valid_name(name)) << name;
}

TEST_F(Names, TheDetailIsAllThatFollowsTheFirstTwoColons) {
  const Signal& signal = define(type);
  for (const std::string detail : {"a_b", ":x", "b::c", " "}) {
    const ParsedName parsed = parse_name(("ring::" + detail).c_str(), type, true);
    EXPECT_EQ(parsed.signal, &signal);
    EXPECT_STREQ(g_quark_to_string(parsed.detail), detail.c_str());
  }
  for (const char* malformed : {"ring:", "ring::", "ring:x", "::x", ""})
    EXPECT_EQ(parse_name(malformed, type, true).signal, nullptr) << malformed;
}

TEST_F(Names, ADetailBecomesAQuarkOnlyOnRequestAndForAKnownSignal) {
  const Signal& signal = define(type);
  const ParsedName parsed = parse_name("ring::never-a-quark", type, false);
  EXPECT_EQ(parsed.signal, &signal);
  EXPECT_EQ(parsed.detail, 0U);
  EXPECT_EQ(parse_name("toll::never-a-quark", type, true).signal, nullptr);
  EXPECT_EQ(g_quark_try_string("never-a-quark"), 0U);
}

TEST_F(Names, ANameIsRememberedByItsTextAndNotByItsAddress) {
  const Signal& ring = define(type);
  const Signal& ping = define(type, {.name = "ping"});
  std::string name = "ring";
  EXPECT_EQ(known_name(name.c_str(), type).resolution, nullptr);
  EXPECT_EQ(&resolve_name(name.c_str(), bell.instance()).resolution->signal, &ring);

  name[0] = 'p';
  EXPECT_EQ(&resolve_name(name.c_str(), bell.instance()).resolution->signal, &ping);
  const ResolvedName known = known_name("ring", type);
  ASSERT_NE(known.resolution, nullptr);
  EXPECT_EQ(&known.resolution->signal, &ring);
}

TEST_F(Names, OnlySomeNamesWithADetailAreRememberedAndAllAreResolved) {
  const Signal& ring = define(type);
  // At 2,048 quarks GLib abandons its table of them, which LeakSanitizer reports.
  constexpr int kDetails = 600;
  int remembered = 0;
  for (int i = 0; i < 2 * kDetails; ++i) {
    const std::string detail = std::string(200, 'd') + std::to_string(i % kDetails);
    const std::string name = "ring::" + detail;
    const ResolvedName resolved = resolve_name(name.c_str(), bell.instance());
    ASSERT_EQ(&resolved.resolution->signal, &ring);
    ASSERT_EQ(g_quark_to_string(resolved.detail), detail);
    remembered += known_name(name.c_str(), type).resolution != nullptr ? 1 : 0;
  }
  EXPECT_LT(remembered, kDetails);
}

TEST_F(Names, AMissIsNotRemembered) {
  EXPECT_EQ(resolve_name("ring", bell.instance()).resolution, nullptr);
  define(type);
  EXPECT_NE(resolve_name("ring", bell.instance()).resolution, nullptr);
}

TEST_F(Names, AnInterfacesNameYieldsToAClassThatRegistersTheNameLater) {
  const GType child = new_type(type);
  const GType interface = new_interface();
  implement(child, interface);
  const Bell implementer(child);
  for (const GType owner : {interface, type}) {
    const Signal& signal = define(owner);
    EXPECT_EQ(&resolve_name("ring", implementer.instance()).resolution->signal, &signal);
  }
}

// In both ways that hosts run them. A call notes the hook's label, and its release "~label".
class Hooks : public CoreTest, public HookList::Caller, public testing::WithParamInterface<bool> {
 protected:
  gulong add(Listener made, GQuark detail = 0, GSignalEmissionHook function = stay) {
    return ids_.emplace_back(hooks.add(detail, function, listener(std::move(made)),
                                       [](gpointer data) { Listener::release(data, nullptr); }));
  }
  std::string run(GQuark detail = 0) {
    hooks.run(detail, *this);
    return trace();
  }
  void TearDown() override {
    for (const gulong id : ids_)
      hooks.remove(id);
    EXPECT_TRUE(hooks.empty());
  }

  static bool snapshots() { return GetParam(); }
  static gboolean stay(GSignalInvocationHint* /*hint*/, guint /*count*/, const GValue* /*values*/,
                       gpointer data) {
    Listener::call(nullptr, static_cast<Listener*>(data));
    return TRUE;
  }
  static gboolean leave(GSignalInvocationHint* hint, guint count, const GValue* values,
                        gpointer data) {
    stay(hint, count, values, data);
    return FALSE;
  }

  HookList hooks;

 private:
  bool call(GSignalEmissionHook hook, gpointer data) override {
    return hook(nullptr, 0, nullptr, data) != FALSE;
  }

  Temporarily<bool> quirk_{host::facts.quirks.snapshots_hooks, snapshots()};
  std::vector<gulong> ids_;
};

INSTANTIATE_TEST_SUITE_P(, Hooks, testing::Bool(), [](const testing::TestParamInfo<bool>& info) {
  return info.param ? "InSnapshots" : "AsTheyCome";
});

TEST_P(Hooks, ThoseThatHearTheDetailRunInTheOrderOfAdding) {
  add({"one"}, 1);
  add({"any"});
  add({"two"}, 2);
  EXPECT_EQ(run(), "any");
  EXPECT_EQ(run(1), "one any");
  EXPECT_EQ(run(2), "any two");
}

TEST_P(Hooks, RemovingOneReleasesItOnceWhereverItLies) {
  const std::array ids{add({"a"}), add({"b"}), add({"c"}), add({"d"})};
  for (const int position : {1, 3, 0})
    EXPECT_TRUE(hooks.remove(ids[position]));
  EXPECT_FALSE(hooks.remove(ids[1]));
  add({"e"});
  EXPECT_EQ(run(), "~b ~d ~a c e");
}

TEST_P(Hooks, OneThatReturnsFalseIsReleasedAndNotCalledAgain) {
  add({"a"}, 0, leave);
  add({"b"});
  EXPECT_EQ(run(), snapshots() ? "a b ~a" : "a ~a b");
  EXPECT_EQ(run(), "b");
}

TEST_P(Hooks, OneThatRemovesItselfAndReturnsFalseIsReleasedOnceAfterItReturns) {
  gulong id = 0;
  const auto remove_itself = [&] {
    EXPECT_TRUE(hooks.remove(id));
    EXPECT_FALSE(hooks.remove(id));
    note("returning");
  };
  id = add({"a", remove_itself}, 0, leave);
  EXPECT_EQ(run(), "a returning ~a");
}

TEST_P(Hooks, OneThatIsRemovedBeforeItsTurnRunsOnlyInASnapshot) {
  gulong later = 0;
  add({"a", [&] { hooks.remove(later); }});
  later = add({"b"});
  EXPECT_EQ(run(), snapshots() ? "a b ~b" : "a ~b");
}

TEST_P(Hooks, OneThatIsAddedMeanwhileWaitsOnlyInASnapshot) {
  add({"a", [&] { add({"b"}); }});
  EXPECT_EQ(run(), snapshots() ? "a" : "a b");
}

TEST_P(Hooks, ADestroyNotifierMayUseTheList) {
  EXPECT_TRUE(hooks.remove(add({.label = "a", .on_release = [&] { add({"b"}); }})));
  EXPECT_EQ(run(), "~a b");
}

}  // namespace
}  // namespace gsig::test
