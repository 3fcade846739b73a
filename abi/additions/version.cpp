// Which library this is, and whether its engine runs.
#include <gsignal/gsignal.h>

#include "abi/startup.hpp"

const gchar* gsignal_get_version() {
  return G_STRINGIFY(GSIGNAL_MAJOR_VERSION) "." G_STRINGIFY(GSIGNAL_MINOR_VERSION) "." G_STRINGIFY(
      GSIGNAL_MICRO_VERSION);
}

gboolean gsignal_check_version(guint major, guint minor, guint micro) {
  return GSIGNAL_CHECK_VERSION(gint64{major}, gint64{minor}, gint64{micro});
}

gboolean gsignal_is_attached() { return gsig::ensure_attached(); }
