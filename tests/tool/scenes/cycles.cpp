// A glibmm slot that holds the object it is connected to: `cycles [faulty]`.

#include <glibmm/init.h>
#include <glibmm/object.h>
#include <glibmm/property.h>
#include <glibmm/refptr.h>

namespace {

struct Window : Glib::Object {
  Window() : Glib::ObjectBase{"Window"} {}

  Glib::Property<int> width{*this, "width"};
};

void open_window(bool faulty) {
  const Glib::RefPtr<Window> window{new Window};
  auto resized = window->width.get_proxy().signal_changed();
  if (faulty)
    resized.connect([window] { window->width = 0; });  // glibmm-holds
  else
    resized.connect([borrowed = window.get()] { borrowed->width = 0; });
}

}  // namespace

int main(int argc, char** /*argv*/) {
  Glib::init();
  for (int round = 0; round < 5; ++round) {
    open_window(argc > 1);
  }
}
