// C++ as it is written against GObject: static members, plain lambdas, and exceptions.

#include <gsignal/gsignal.hpp>
#include <memory>

#include "scene.h"

namespace app {

struct Window {
  static gboolean on_key(GObject* /*model*/, int key, Window* self) { return key == self->key; }
  static bool on_key_as_bool(GObject* /*model*/, int key, Window& self) { return key > self.key; }

  void listen(GObject* model, bool faulty) {
    const auto callback = faulty ? G_CALLBACK(on_key_as_bool) : G_CALLBACK(on_key);
    g_signal_connect(model, "key-pressed", callback, this);
  }

  int key = 0;
};

}  // namespace app

SCENE(member_gives_bool) {
  g_autoptr(GObject) model = new_model();
  app::Window window;
  window.listen(model, faulty != FALSE);
  const auto lambda = +[](GObject* /*model*/, int key, gpointer self) {
    static_cast<app::Window*>(self)->key = key;
  };
  g_signal_connect(model, "moved", G_CALLBACK(lambda), &window);
}

SCENE(lambda_holds_its_model) {
  const std::shared_ptr<GObject> model{new_model(), g_object_unref};
  gsig::connect(model.get(), "changed", [model] { count_call(); }).release();  // lambda-holds
  // The twin still uses its model at exit.
  [[maybe_unused]] static const auto* volatile kept = faulty ? nullptr : new auto{model};
}

SCENE(handlers_throw) {
  GObject* model = new_model();
  g_signal_connect(
      model, "changed", +[] { throw 1; }, nullptr);
  for (int round = 0; round < 150; ++round) {
    try {
      g_signal_emit_by_name(model, "changed");
    } catch (int) {
      count_call();
    }
  }
}
