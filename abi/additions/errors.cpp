#include "abi/additions/errors.hpp"

#include <cstdarg>

#include "abi/startup.hpp"

GQuark gsignal_error_quark() { return g_quark_from_static_string("gsignal-error-quark"); }

namespace gsig {

void fail(const char* function, GError** error, GsignalError code, const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree gchar* message = g_strdup_vprintf(format, arguments);
  va_end(arguments);

  // A timeout is an answer that the caller asked for, not a fault.
  if (error == nullptr && code != GSIGNAL_ERROR_TIMED_OUT)
    g_log(kAdditionsLogDomain, G_LOG_LEVEL_CRITICAL, "%s: %s", function, message);
  g_set_error_literal(error, GSIGNAL_ERROR, code, message);
}

bool require_engine(const char* function, GError** error) {
  if (ensure_attached())
    return true;
  fail(function, error, GSIGNAL_ERROR_NOT_ATTACHED,
       "libgsignal is not attached, and GLib's own engine cannot do this. If the library was "
       "loaded too late, as by a script, start the program with 'gsignal run -- PROGRAM' "
       "(GSIGNAL_VERBOSE=1 tells why it is not attached)");
  return false;
}

}  // namespace gsig
