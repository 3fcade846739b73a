// Creating signals: names, ids, flags and the order of the checks.
#include "tests/support/signal_test.hpp"

namespace gsig::test {
namespace {

using Registration = SignalTest;

guint new_from_list(const char* name, GType owner, GClosure* class_closure, guint count, ...) {
  va_list types;
  va_start(types, count);
  const guint id = g_signal_new_valist(name, owner, G_SIGNAL_RUN_LAST, class_closure, nullptr,
                                       nullptr, nullptr, G_TYPE_NONE, count, types);
  va_end(types);
  return id;
}

TEST_F(Registration, ANameIsALetterThenLettersDigitsDashesAndUnderscores) {
  for (const char* name : {"a", "Z9", "a-b_c", "a--", "a_", "-gtk-private-changed"}) {
    EXPECT_TRUE(g_signal_is_valid_name(name)) << name;
    EXPECT_NE(define({.name = name}), 0U) << name;
  }
  for (const char* name : {"", "9a", "-a", "_a", "a b", "a::b", "a.b", "\xc3\xa9", "a\xc3\xa9",
                           "_gtk_private_changed"}) {
    EXPECT_FALSE(g_signal_is_valid_name(name)) << name;
  }
}

TEST_F(Registration, TheStoredNameHasDashesAndIsAnInternedCopy) {
  std::string name = "size_was-set";
  define({.name = name.c_str()});
  name[0] = 'x';
  EXPECT_EQ(static_cast<const void*>(g_signal_name(id)), g_intern_string("size-was-set"));
}

TEST_F(Registration, IdsStepByOneAcrossTypes) {
  const guint first = define();
  EXPECT_EQ(define({.owner = new_subtype(thing_type())}), first + 1);
  EXPECT_EQ(define({.name = "next"}), first + 2);
}

TEST_F(Registration, AFailureUsesNoIdAndLeavesItsClosureFloating) {
  const guint first = define();
  GClosure* unused = closure("class");
  EXPECT_EQ(define({.class_closure = unused}), 0U);
  EXPECT_EQ(define({.name = "b", .class_closure = unused, .parameters = {G_TYPE_NONE}}), 0U);
  EXPECT_EQ(define({.name = "b", .class_closure = unused, .returns = G_TYPE_ENUM}), 0U);
  EXPECT_NE(logged(), "");
  EXPECT_TRUE(unused->floating);
  EXPECT_EQ(+unused->ref_count, 1);
  EXPECT_EQ(unused->marshal, nullptr);
  EXPECT_EQ(define({.name = "b", .class_closure = unused}), first + 1);
}

TEST_F(Registration, ChecksGoFromPreconditionsToDuplicateToParametersToResult) {
  const char* owner = g_type_name(type);
  define({.name = "a-b"});
  SignalOptions wrong = {.name = "a_b",
                         .flags = G_SIGNAL_ACCUMULATOR_FIRST_RUN,
                         .returns = G_TYPE_ENUM,
                         .parameters = {G_TYPE_INT, G_TYPE_NONE, G_TYPE_BOXED}};
  EXPECT_EQ(define(wrong), 0U);
  EXPECT_EQ(logged(), failed_precondition("g_signal_newv",
                                          "(signal_flags & G_SIGNAL_ACCUMULATOR_FIRST_RUN) == 0"));
  wrong.flags = 0;
  EXPECT_EQ(define(wrong), 0U);
  EXPECT_EQ(logged(), misuse("signal \"a-b\" already exists in the '%s' class ancestry", owner));
  wrong.name = "c_d";
  EXPECT_EQ(define(wrong), 0U);
  EXPECT_EQ(logged(),
            misuse("parameter 2 of type 'void' for signal \"%s::c-d\" is not a value type", owner));
  wrong.parameters = {};
  EXPECT_EQ(define(wrong), 0U);
  EXPECT_EQ(
      logged(),
      misuse("return value of type 'GEnum' for signal \"%s::c-d\" is not a value type", owner));
}

TEST_F(Registration, TypeZeroIsPrintedAsInvalidAndANamelessTypeAsUnknown) {
  const char* owner = g_type_name(type);
  define({.parameters = {G_TYPE_INVALID}});
  EXPECT_EQ(
      logged(),
      misuse("parameter 1 of type '<invalid>' for signal \"%s::go\" is not a value type", owner));
  define({.returns = G_TYPE_FUNDAMENTAL_MAX});
  EXPECT_EQ(
      logged(),
      misuse("return value of type '<unknown>' for signal \"%s::go\" is not a value type", owner));
}

TEST_F(Registration, ADuplicateNamesTheAncestorOrInterfaceThatOwnsTheName) {
  define();
  define({.owner = new_subtype(type)});
  EXPECT_EQ(logged(),
            misuse("signal \"go\" already exists in the '%s' class ancestry", g_type_name(type)));

  const GType interface = new_interface();
  define({.owner = interface});
  define({.owner = new_implementation(thing_type(), interface)});
  EXPECT_EQ(logged(),
            misuse("signal \"go\" already exists in the '%s' interface", g_type_name(interface)));
}

TEST_F(Registration, EveryFlagIsKeptAndUnknownOnesAreDroppedSilently) {
  GSignalQuery query{};
  g_signal_query(define({.flags = G_SIGNAL_FLAGS_MASK | 1U << 12}), &query);
  EXPECT_EQ(query.signal_flags, G_SIGNAL_FLAGS_MASK);
}

TEST_F(Registration, RunFirstAloneMayHaveAResult) {
  define({.flags = G_SIGNAL_RUN_FIRST,
          .class_closure = closure("class", {}, 7),
          .returns = G_TYPE_INT});
  EXPECT_EQ(emit(), "class");
  EXPECT_EQ(result, 7);
}

TEST_F(Registration, AnActionSignalIsEmittedLikeAnyOther) {
  define({.flags = G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION, .class_closure = closure("class")});
  connect("a");
  EXPECT_EQ(emit(), "a class");
}

TEST_F(Registration, NewTakesItsClassFunctionFromAnOffsetUnlessThatIsZero) {
  class_of(type).slot = [](gpointer, gpointer) { return 7; };
  id = g_signal_new("slot", type, G_SIGNAL_RUN_LAST, kClassSlot, nullptr, nullptr, nullptr,
                    G_TYPE_INT, 0);
  emit();
  EXPECT_EQ(result, 7);
  id = g_signal_new("none", type, G_SIGNAL_RUN_LAST, 0, nullptr, nullptr, nullptr, G_TYPE_INT, 0);
  emit();
  EXPECT_EQ(result, 0);
}

TEST_F(Registration, NewClassHandlerTakesAFunctionOrNull) {
  const Slot function = [](gpointer, gpointer) { return 7; };
  id = g_signal_new_class_handler("function", type, G_SIGNAL_RUN_LAST, G_CALLBACK(function),
                                  nullptr, nullptr, nullptr, G_TYPE_INT, 0);
  emit();
  EXPECT_EQ(result, 7);
  id = g_signal_new_class_handler("none", type, G_SIGNAL_RUN_LAST, nullptr, nullptr, nullptr,
                                  nullptr, G_TYPE_INT, 0);
  emit();
  EXPECT_EQ(result, 0);
}

TEST_F(Registration, NewValistTakesAClosureAndAListOfTypes) {
  GClosure* class_closure = g_cclosure_new_swap(G_CALLBACK(call_swapped), callee("class"), nullptr);
  id = new_from_list("go", type, class_closure, 2, G_TYPE_INT, G_TYPE_STRING);
  GSignalQuery query{};
  g_signal_query(id, &query);
  ASSERT_EQ(query.n_params, 2U);
  EXPECT_EQ(query.param_types[1], G_TYPE_STRING);
  g_signal_emit(object, id, 0, 1, "two");
  EXPECT_EQ(trace(), "class");
}

// A module with one type, whose class registers a signal.
struct Plugin {
  static inline GType type = G_TYPE_INVALID;

  static void init_class(gpointer klass, gpointer /*data*/) {
    note("class_init");
    g_signal_newv("go", G_TYPE_FROM_CLASS(klass), G_SIGNAL_RUN_LAST, closure("class"), nullptr,
                  nullptr, nullptr, G_TYPE_NONE, 0, nullptr);
  }

  static gboolean load(GTypeModule* module) {
    GTypeInfo info{};
    info.class_size = sizeof(GObjectClass);
    info.class_init = init_class;
    info.instance_size = sizeof(GObject);
    type = g_type_module_register_type(module, G_TYPE_OBJECT, "Plugin", &info, {});
    return TRUE;
  }

  static void init_module_class(gpointer klass, gpointer /*data*/) {
    G_TYPE_MODULE_CLASS(klass)->load = load;
    G_TYPE_MODULE_CLASS(klass)->unload = [](GTypeModule*) {};
  }
};

TEST_F(Registration, ADynamicTypesSignalsAndHooksOutliveItsLastInstance) {
  const GType module_type =
      g_type_register_static_simple(G_TYPE_TYPE_MODULE, "Module", sizeof(GTypeModuleClass),
                                    Plugin::init_module_class, sizeof(GTypeModule), nullptr, {});
  GTypeModule* module = G_TYPE_MODULE(g_object_new(module_type, nullptr));
  g_type_module_use(module);
  g_type_module_unuse(module);

  GObject* first = make(Plugin::type);
  id = g_signal_lookup("go", Plugin::type);
  add_hook("hook");
  drop(first);
  EXPECT_EQ(emit_on(make(Plugin::type)), "class_init hook class");
}

}  // namespace
}  // namespace gsig::test
