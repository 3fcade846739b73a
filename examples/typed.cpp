// Typed signals in C++: register one, connect a lambda and a member function, block, emit.
#include <gsignal/gsignal.hpp>

#include <string>

namespace {

class Porch {
 public:
  explicit Porch(GObject* door) : rung_(gsig::connect(door, "rung", &Porch::on_rung, this)) {}

 private:
  void on_rung(const std::string& visitor, int /*times*/) const {
    g_print("%s for %s\n", light_.c_str(), visitor.c_str());
  }

  std::string light_ = "Light on";
  gsig::Connection rung_;  // Disconnects when the porch goes.
};

}  // namespace

int main() {
  const GType type = g_type_register_static_simple(G_TYPE_OBJECT, "Door", sizeof(GObjectClass),
                                                   nullptr, sizeof(GObject), nullptr, GTypeFlags{});
  const auto rung = gsig::TypedSignal<void(const char*, int)>::create(type, "rung");
  g_autoptr(GObject) door = G_OBJECT(g_object_new(type, nullptr));

  int rings = 0;
  const gsig::Connection counter =
      gsig::connect(door, "rung", [&rings](const char* /*visitor*/, int times) { rings += times; });
  {
    const Porch porch(door);
    rung.emit(door, "Ada", 2);
  }
  {
    const gsig::Blocker quiet(counter);
    rung.emit(door, "a salesman", 10);
  }
  gsig::emit(door, "rung", "Grace", 1);

  g_print("%d rings\n", rings);
  return rings == 3 ? 0 : 1;
}
