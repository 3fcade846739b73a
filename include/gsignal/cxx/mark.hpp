// A GsignalMark as a value.
#pragma once

#include <gsignal/gsignal.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gsig::inline v1 {

// The moment of its construction, from which to count handlers and findings.
class Mark {
 public:
  Mark() : mark_(gsignal_mark_new(), gsignal_mark_free) {}

  // Those that were connected since, on any instance, and still are. When the library passes
  // through, it logs a critical and gives no list.
  [[nodiscard]] std::optional<std::vector<GsignalHandlerInfo>> handlers() const {
    g_autoptr(GArray) list = gsignal_mark_list_handlers(get(), nullptr);
    if (list == nullptr)
      return std::nullopt;
    const auto* first = static_cast<const GsignalHandlerInfo*>(gconstpointer{list->data});
    return std::vector(first, first + list->len);
  }

  // Empty if there are none. Otherwise it names them, or says that the library passes through.
  [[nodiscard]] std::string handlers_report() const { return report(gsignal_mark_check_handlers); }

  // What `gsignal check` has found since. Empty if nothing, as it is without the command.
  [[nodiscard]] std::string findings_report() const { return report(gsignal_mark_check_findings); }

  // For the C API.
  [[nodiscard]] const GsignalMark* get() const noexcept { return mark_.get(); }

 private:
  [[nodiscard]] std::string report(gboolean (*check)(const GsignalMark*, GError**)) const {
    g_autoptr(GError) error = nullptr;
    if (check(get(), &error))
      return {};
    return error != nullptr ? error->message : "the mark has been moved from";
  }

  std::shared_ptr<GsignalMark> mark_;
};

}  // namespace gsig::inline v1
