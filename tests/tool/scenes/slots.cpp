// Slots of glibmm and of our own header. `slots [faulty]` connects each kind once, or piles it up.

#include <gio/gio.h>
#include <glibmm/init.h>
#include <glibmm/object.h>
#include <glibmm/propertyproxy_base.h>

#include <array>
#include <gsignal/gsignal.hpp>

namespace {

int calls = 0;

void count() { ++calls; }                   // plain-function
void count_by(int step) { calls += step; }  // bound-function

struct Wrapper : Glib::Object {
  explicit Wrapper(GObject* wrapped) : Glib::Object{wrapped} {}
};

struct Base {
  virtual ~Base() = default;
  virtual void redraw() { calls += 2; }
};

struct View : sigc::trackable, Base {
  void refresh() { size += 3; }          // slot-method
  void resize() { size += 4; }           // other-slot-method
  void redraw() override { size += 5; }  // virtual-method

  void listen(Glib::SignalProxyProperty signal) {
    signal.connect([this, step = true] { size += step ? 6 : 0; });  // capturing-lambda
  }

  int size = 0;
};

void connect_slots(Glib::SignalProxyProperty signal, View& view, int step) {
  signal.connect(sigc::mem_fun(view, &View::refresh));
  signal.connect(sigc::mem_fun(view, &View::resize));
  signal.connect(sigc::mem_fun(static_cast<Base&>(view), &Base::redraw));
  signal.connect(sigc::bind(sigc::ptr_fun(count_by), step));
  view.listen(signal);
}

void connect_ours(GSimpleAction* action, View& view, int step) {
  gsig::connect(action, "activate", &View::refresh, &view).release();
  gsig::connect(action, "activate", &View::redraw, &view).release();
  gsig::connect(action, "activate", [step] { calls += step; }).release();  // our-lambda
}

void connect_captureless(Glib::SignalProxyProperty signal, GSimpleAction* action) {
  signal.connect(sigc::ptr_fun(count));
  signal.connect([] { calls += 7; });  // empty-lambda
  gsig::connect(action, "activate", count).release();
}

}  // namespace

int main(int argc, char** /*argv*/) {
  const bool faulty = argc > 1;
  Glib::init();
  GSimpleAction* action = g_simple_action_new("save", nullptr);
  Wrapper wrapper{G_OBJECT(action)};
  const auto signal = Glib::PropertyProxy_Base{&wrapper, "enabled"}.signal_changed();
  std::array<View, 40> views;
  for (int round = 0; round < 40; ++round) {
    // The twin has as many handlers, each for another receiver or argument.
    const int which = faulty ? 0 : round;
    connect_slots(signal, views.at(which), which);
    connect_ours(action, views.at(which), which);
    if (faulty || round == 0)
      connect_captureless(signal, action);
  }
  g_action_activate(G_ACTION(action), nullptr);
  g_simple_action_set_enabled(action, FALSE);
}
