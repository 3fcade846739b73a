#include "tests/unit/fixture.hpp"

#include "base/fork_gate.hpp"
#include "base/process_barrier.hpp"
#include "handlers/emitting_thread.hpp"
#include "handlers/store.hpp"
#include "host/probe.hpp"
#include "registry/registry.hpp"

namespace gsig::test {
namespace {

class Core : public testing::Environment {
  void SetUp() override {
    ASSERT_TRUE(host::probe());
    enable_process_barrier();
    ForkGate::install();
    EmittingThread::install_fork_handler();
    record_messages();
    ASSERT_EQ(define(G_TYPE_OBJECT, {.name = "notify"}).id, Signal::kNotifyId);
  }
};

[[maybe_unused]] const testing::Environment* const core =
    testing::AddGlobalTestEnvironment(new Core);

std::string new_type_name() {
  static int count = 0;
  return text("Unit%d", ++count);
}

}  // namespace

GType new_type(GType parent) {
  return g_type_register_static_simple(parent, new_type_name().c_str(), sizeof(BellClass), nullptr,
                                       sizeof(GObject), nullptr, GTypeFlags{});
}

GType new_interface() {
  return g_type_register_static_simple(G_TYPE_INTERFACE, new_type_name().c_str(),
                                       sizeof(BellInterface), nullptr, 0, nullptr, GTypeFlags{});
}

void implement(GType type, GType interface) {
  const GInterfaceInfo info{};
  g_type_add_interface_static(type, interface, &info);
}

BellClass& class_of(GType type) { return *static_cast<BellClass*>(g_type_class_ref(type)); }

Bell::~Bell() {
  sweep(instance());
  g_object_unref(object_);
}

bool has_record(const GTypeInstance* instance) { return static_cast<bool>(records.lock(instance)); }

SignalSpec spec_of(GType owner, const Definition& definition) {
  return {.name = definition.name,
          .owner = owner,
          .flags = static_cast<GSignalFlags>(definition.flags),
          .class_closure = definition.class_closure,
          .accumulator = definition.accumulator,
          .accumulator_data = nullptr,
          .marshaller = definition.marshaller,
          .return_type = definition.result,
          .parameter_types = definition.parameters};
}

Signal& define(GType owner, const Definition& definition) {
  const Registration registration = register_signal(spec_of(owner, definition));
  EXPECT_TRUE(registration.is_new) << definition.name;
  return *registration.signal;
}

void Listener::call(gpointer /*instance*/, Listener* self) {
  note(self->label);
  if (self->on_call)
    self->on_call();
}

void Listener::release(gpointer self, GClosure* /*closure*/) {
  const auto& listener = *static_cast<Listener*>(self);
  note("~" + listener.label);
  if (listener.on_release)
    listener.on_release();
}

CoreTest::~CoreTest() { EXPECT_EQ(logged(), ""); }

Listener* CoreTest::listener(Listener made) { return &listeners_.emplace_back(std::move(made)); }

GClosure* CoreTest::closure_of(Listener made) {
  return g_cclosure_new(G_CALLBACK(Listener::call), listener(std::move(made)), Listener::release);
}

HandlerId CoreTest::connect(const ConnectTarget& target, Listener made) {
  return connect_function(target, G_CALLBACK(Listener::call), listener(std::move(made)),
                          Listener::release, false);
}

}  // namespace gsig::test
