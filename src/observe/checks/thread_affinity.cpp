#include "observe/checks/thread_affinity.hpp"

#include <algorithm>
#include <array>
#include <string_view>

#include "observe/capture/types.hpp"

namespace gsig::observe {
namespace thread_affinity {
namespace {

constexpr std::array<std::string_view, 7> kModels{
    "GAction",        "GListModel",    "GMenuModel",  "GtkAdjustment",
    "GtkEntryBuffer", "GtkTextBuffer", "GtkTreeModel"};

// The beginnings of names. GStreamer and those built on it emit on streaming threads, GIO on those
// that do blocking work, and the others on threads of their own.
constexpr std::array<std::string_view, 19> kFreeThreaded{"Arv",
                                                         "Camel",
                                                         "GCancellable",
                                                         "GDBus",
                                                         "GES",
                                                         "GIOStream",
                                                         "GResolver",
                                                         "GSettingsBackend",
                                                         "GSocket",
                                                         "GThreaded",
                                                         "GTls",
                                                         "GDtls",
                                                         "Gegl",
                                                         "Gst",
                                                         "Nice",
                                                         "OstreeAsyncProgress",
                                                         "Soup",
                                                         "VipsObject",
                                                         "GDebugController"};

}  // namespace
}  // namespace thread_affinity

Affinity affinity_of(GType type) {
  using thread_affinity::kFreeThreaded;
  using thread_affinity::kModels;
  const std::vector<const char*> names = type_names(type);
  const auto is_a = [&](std::string_view wanted) {
    return std::find(names.begin(), names.end(), wanted) != names.end();
  };
  const auto has_prefix = [&](std::string_view prefix) {
    return std::any_of(names.begin(), names.end(),
                       [&](std::string_view name) { return name.starts_with(prefix); });
  };
  if (is_a("GtkWidget"))
    return Affinity::widget;
  if (std::any_of(kFreeThreaded.begin(), kFreeThreaded.end(), has_prefix))
    return Affinity::any;
  if (is_a("GApplication"))
    return Affinity::application;
  return std::any_of(kModels.begin(), kModels.end(), is_a) ? Affinity::model : Affinity::unknown;
}

}  // namespace gsig::observe
