// C++ receivers that die before their slots are disconnected.

#include <giomm.h>

#include <atomic>
#include <functional>
#include <memory>
#include <thread>

#include <gsignal/gsignal.hpp>

#include "scene.h"

namespace {

struct Panel {
  void redraw() { last_size = size; }

  void linger() {
    is_inside = true;
    while (!may_leave)
      std::this_thread::yield();
  }

  static inline volatile int last_size = 0;
  static inline std::atomic<bool> is_inside = false;
  static inline std::atomic<bool> may_leave = false;
  int size = 0;
};

struct TrackedPanel : Panel, sigc::trackable {};

Glib::RefPtr<Gio::SimpleAction> new_action() {
  Gio::init();
  return Gio::SimpleAction::create("draw");
}

template <typename Receiver>
void connect_and_delete(const Glib::RefPtr<Gio::SimpleAction>& action) {
  auto panel = std::make_unique<Receiver>();
  auto enabled = action->property_enabled().signal_changed();
  enabled.connect(sigc::mem_fun(*panel, &Panel::redraw));  // slot-connected
  panel.reset();                                           // panel-deleted
}

sigc::connection connect_to_locals(const Glib::RefPtr<Gio::SimpleAction>& action) {
  int width = 2;
  int height = 3;
  return action->property_enabled().signal_changed().connect(
      [&] { Panel::last_size = width * height; });
}

}  // namespace

SCENE(untracked_receiver_is_deleted) {
  const auto action = new_action();
  if (faulty)
    connect_and_delete<Panel>(action);
  else
    connect_and_delete<TrackedPanel>(action);
  action->set_enabled(false);
}

SCENE(captured_pointer_is_deleted) {
  const auto action = new_action();
  std::shared_ptr<Panel> panel{new Panel};  // NOLINT(modernize-make-shared): a block of its own.
  auto enabled = action->property_enabled().signal_changed();
  if (faulty)
    enabled.connect([plain = panel.get()] { plain->redraw(); });
  enabled.connect([weak = std::weak_ptr{panel}] {
    if (const auto strong = weak.lock())
      strong->redraw();
  });
  panel.reset();
  action->set_enabled(false);
}

SCENE(captured_pointer_is_guarded) {
  const auto action = new_action();
  auto panel = std::make_unique<Panel>();
  const auto is_open = std::make_shared<bool>(true);
  sigc::connection connection =
      action->property_enabled().signal_changed().connect([plain = panel.get(), is_open] {
        if (*is_open)
          plain->redraw();
      });
  if (!faulty)
    connection.disconnect();
  *is_open = false;
  panel.reset();
  action->set_enabled(false);
}

SCENE(bound_receiver_is_deleted) {
  const auto action = new_action();
  auto panel = std::make_unique<Panel>();
  auto enabled = action->property_enabled().signal_changed();
  // NOLINTNEXTLINE(modernize-avoid-bind)
  sigc::connection connection = enabled.connect(std::bind(&Panel::redraw, panel.get()));
  if (!faulty)
    connection.disconnect();
  panel.reset();
  action->set_enabled(false);
}

SCENE(captured_locals_are_gone) {
  const auto action = new_action();
  sigc::connection connection = connect_to_locals(action);
  if (!faulty)
    connection.disconnect();
  action->set_enabled(false);
}

SCENE(connection_outlives_its_receiver) {
  g_autoptr(GObject) model = new_model();
  std::shared_ptr<Panel> panel{new Panel};  // NOLINT(modernize-make-shared): a block of its own.
  const gsig::Connection connection =
      faulty ? gsig::connect(model, "changed", &Panel::redraw, panel.get())
             : gsig::connect(model, "changed", &Panel::redraw, panel.get(), {.owner = panel});
  panel.reset();
  g_signal_emit_by_name(model, "changed");
}

SCENE(slot_is_disconnected_while_it_runs) {
  g_autoptr(GObject) model = new_model();
  Panel panel;
  gsig::Connection plain;
  gsig::WaitingConnection waiting;
  if (faulty)
    plain = gsig::connect(model, "changed", &Panel::linger, &panel);  // plain-connected
  else
    waiting = gsig::connect_waiting(model, "changed", &Panel::linger, &panel);
  const std::jthread emitter{[&] { g_signal_emit_by_name(model, "changed"); }};
  while (!Panel::is_inside)
    std::this_thread::yield();
  plain.disconnect();  // plain-disconnected
  Panel::may_leave = true;
  waiting.disconnect();
}
