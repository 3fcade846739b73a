// The scenes of flows.c with glibmm: flows-cxx SCENE [faulty].

#include <giomm/init.h>
#include <giomm/settings.h>
#include <giomm/simpleaction.h>

#include <string_view>
#include <thread>

namespace {

using Action = Glib::RefPtr<Gio::SimpleAction>;

struct View : sigc::trackable {
  void follow(const Action& action) {
    action->signal_activate().connect(sigc::mem_fun(*this, &View::refresh));  // cxx-twice
  }
  void refresh(const Glib::VariantBase& /*parameter*/) { ++calls; }
  static void reset(View* self) { self->calls = 0; }

  int calls = 0;
};

gboolean activate(gpointer action) {
  static_cast<Gio::SimpleAction*>(action)->activate();  // cxx-thread
  return G_SOURCE_REMOVE;
}

}  // namespace

int main(int argc, char** argv) {
  const std::string_view scene = argv[1];
  const bool faulty = argc > 2;
  Gio::init();
  const Action action = Gio::SimpleAction::create("save");
  View view;
  View other;
  view.follow(action);

  if (scene == "twice") {
    (faulty ? view : other).follow(action);
    action->activate();
  } else if (scene == "loop") {
    const auto toggle = [&] {
      if (++view.calls < (faulty ? 1000 : 10))
        action->set_enabled(!action->get_enabled());
    };
    action->property_enabled().signal_changed().connect(toggle);  // cxx-loop
    action->set_enabled(false);
  } else if (scene == "thread") {
    const auto activate_later = [&] { g_idle_add(activate, action.get()); };
    activate_later();
    g_main_context_iteration(nullptr, FALSE);
    (faulty ? std::thread{activate, action.get()} : std::thread{activate_later}).join();
    g_main_context_iteration(nullptr, FALSE);
  } else if (scene == "swap") {
    const GConnectFlags flags = faulty ? G_CONNECT_DEFAULT : G_CONNECT_SWAPPED;
    const auto reset = G_CALLBACK(View::reset);
    g_signal_connect_data(action->gobj(), "activate", reset, &view, nullptr, flags);  // cxx-swap
  } else {
    const auto settings = Gio::Settings::create("org.gtk.gtk4.Settings.FileChooser");
    const char* key = faulty ? "show_hidden" : "show-hidden";
    settings->signal_changed(key).connect([](const Glib::ustring&) {});  // cxx-detail
  }
}
