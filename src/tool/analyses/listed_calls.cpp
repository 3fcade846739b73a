#include "tool/analyses/listed_calls.hpp"

#include "tool/analyses/authorship.hpp"

namespace gsig::tool {
namespace listed_calls {
namespace {

// These stay blocked, and only watch their instance: a spy's closure, which is the library's one
// marshaller that leads to no callback of the program, and the watch of a C++ receiver.
bool is_own_helper(const Callback& callback) {
  const Frame& frame = *callback.frame;
  return (callback.is_marshaller && base_name(frame.library()).starts_with("libgsignal.")) ||
         matches("*gsig::*::ReceiverWatch*", frame.function + frame.long_name);
}

// GLib chose the callback and connected it, as for g_settings_bind(). The program only asked.
bool is_glibs_own(const Call& call) {
  if (call.connected == nullptr || !is_in_glib(*call.callback->frame))
    return false;
  const std::vector<const Frame*> frames = call.connected->frames();
  return !frames.empty() && is_in_glib(*frames.front());
}

}  // namespace
}  // namespace listed_calls

bool is_listed(const Call& call, const Filter& filter) {
  return filter.keeps(*call.signal, *call.callback, call.connected) &&
         !listed_calls::is_own_helper(*call.callback) &&
         !(filter.only_own && listed_calls::is_glibs_own(call));
}

}  // namespace gsig::tool
