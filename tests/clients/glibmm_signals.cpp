// glibmm's signal proxies, default handlers, properties and exception handling.
#include <giomm/init.h>
#include <giomm/mountoperation.h>
#include <giomm/simpleaction.h>
#include <glibmm/binding.h>
#include <glibmm/exceptionhandler.h>
#include <glibmm/property.h>

#include <stdexcept>

#include "trace.h"

namespace {

auto noting(const char* word) {
  return [word](const Glib::VariantBase&) { note(word); };
}

void a_connection_blocks_and_disconnects() {
  const auto action = Gio::SimpleAction::create("open");
  sigc::connection first = action->signal_activate().connect(noting("first"));
  action->signal_activate().connect(noting("before"), false);
  action->activate();
  assert_trace("before first");

  first.block();
  action->activate();
  assert_trace("before");
  first.unblock();
  action->activate();
  assert_trace("before first");
  first.disconnect();
  action->activate();
  assert_trace("before");
}

struct Listener : sigc::trackable {
  void on_activate(const Glib::VariantBase&) { note(word); }
  const char* word = "listener";
};

void a_trackable_listener_disconnects_when_it_dies() {
  const auto action = Gio::SimpleAction::create("open");
  const guint activate = g_signal_lookup("activate", G_TYPE_SIMPLE_ACTION);
  {
    Listener listener;
    action->signal_activate().connect(sigc::mem_fun(listener, &Listener::on_activate));
    action->activate();
  }
  action->activate();
  assert_trace("listener");
  g_assert_false(g_signal_has_handler_pending(action->gobj(), activate, 0, TRUE));
}

void a_connection_ends_with_its_object() {
  auto action = Gio::SimpleAction::create("open");
  const sigc::connection connection = action->signal_activate().connect(noting("never"));
  g_assert_true(connection.connected());
  action.reset();
  g_assert_false(connection.connected());
}

class Prompt : public Gio::MountOperation {
 protected:
  void on_reply(Gio::MountOperationResult result) override {
    note(result == Gio::MOUNT_OPERATION_ABORTED ? "default-aborted" : "default-other");
  }
};

void a_virtual_default_handler_runs_between_the_handlers_unless_stopped() {
  const Glib::RefPtr<Prompt> prompt{new Prompt};
  prompt->signal_reply().connect([](Gio::MountOperationResult) { note("after"); }, true);
  prompt->signal_reply().connect(
      [&](Gio::MountOperationResult result) {
        note("before");
        if (result == Gio::MOUNT_OPERATION_HANDLED)
          prompt->signal_reply().emission_stop();
      },
      false);
  prompt->reply(Gio::MOUNT_OPERATION_ABORTED);
  assert_trace("before default-aborted after");
  prompt->reply(Gio::MOUNT_OPERATION_HANDLED);
  assert_trace("before");
}

struct Dial : Glib::Object {
  Dial() : Glib::ObjectBase("Dial") {}
  Glib::Property<int> level{*this, "level", 0};
};

void a_custom_property_notifies_through_a_binding() {
  const Glib::RefPtr<Dial> source{new Dial};
  const Glib::RefPtr<Dial> target{new Dial};
  const auto binding =
      Glib::Binding::bind_property(source->level.get_proxy(), target->level.get_proxy());
  target->level.get_proxy().signal_changed().connect([] { note("changed"); });
  source->level = 7;
  assert_trace("changed");
  g_assert_cmpint(target->level.get_value(), ==, 7);
}

void an_exception_is_reported_and_the_emission_goes_on() {
  sigc::connection reporter = Glib::add_exception_handler([] { note("caught"); });
  const auto action = Gio::SimpleAction::create("open");
  action->signal_activate().connect([](const Glib::VariantBase&) { throw std::runtime_error{""}; });
  action->signal_activate().connect(noting("next"));
  action->activate();
  assert_trace("caught next");
  reporter.disconnect();
}

}  // namespace

#define ADD(test) g_test_add_func("/glibmm/" #test, test)

int main(int argc, char** argv) {
  g_test_init(&argc, &argv, nullptr);
  Gio::init();
  ADD(a_connection_blocks_and_disconnects);
  ADD(a_trackable_listener_disconnects_when_it_dies);
  ADD(a_connection_ends_with_its_object);
  ADD(a_virtual_default_handler_runs_between_the_handlers_unless_stopped);
  ADD(a_custom_property_notifies_through_a_binding);
  ADD(an_exception_is_reported_and_the_emission_goes_on);
  return g_test_run();
}
