// Waiting, single-shot, queued and grouped connections, and one that ends with a receiver.
#include <gsignal/gsignal.hpp>

#include <thread>

struct Packet;  // Stands for the GType of this name.

namespace {

class Counter {
 public:
  explicit Counter(GObject* socket)
      : received_(gsig::connect_waiting(socket, "received", &Counter::on_received, this)) {}

 private:
  // The signal declares a GObject and a size.
  void on_received(Packet* /*packet*/) { g_print("Packet %d\n", ++count_); }

  int count_ = 0;
  gsig::WaitingConnection received_;  // Last, so that it ends before the other members.
};

GObject* new_object(const char* type_name) {
  const GType type = g_type_register_static_simple(G_TYPE_OBJECT, type_name, sizeof(GObjectClass),
                                                   nullptr, sizeof(GObject), nullptr, GTypeFlags{});
  return G_OBJECT(g_object_new(type, nullptr));
}

auto say(const char* text) {
  return [text] { g_print("%s\n", text); };
}

}  // namespace

int main() {
  g_autoptr(GObject) socket = new_object("Socket");
  g_autoptr(GObject) packet = new_object("Packet");
  GObject* window = new_object("Window");
  const auto received =
      gsig::TypedSignal<void(GObject*, int)>::create(G_OBJECT_TYPE(socket), "received");

  const Counter counter(socket);
  gsig::ConnectionGroup group;
  group += gsig::connect(socket, "received", say("The first"), {.once = true});
  group += gsig::connect(socket, "received", say("The window sees it"), {.receiver = window});
  group += gsig::connect(socket, "received", say("On the main thread"),
                         {.context = g_main_context_default(), .latest = true});

  std::thread([&] { received.emit(socket, packet, 100); }).join();
  g_object_unref(window);
  std::thread([&] { received.emit(socket, packet, 200); }).join();
  g_main_context_iteration(nullptr, FALSE);
}
