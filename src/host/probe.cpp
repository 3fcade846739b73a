#include "host/probe.hpp"

#include <array>
#include <cstring>
#include <optional>
#include <string_view>

#include "host/facts.hpp"
#include "host/scratch.hpp"
#include "host/silence.hpp"

namespace gsig::host {
namespace {

constexpr bool kHasPadding = ObjectLayout::kFlagsOffset < offsetof(GObject, qdata);

guint& padding_of(GObject* object) {
  return *reinterpret_cast<guint*>(reinterpret_cast<std::byte*>(object) +
                                   ObjectLayout::kFlagsOffset);
}

// Tells apart the bits that connecting set: without has_handler, even a direct emission is unheard.
Outcome probe_object(const Scratch& scratch, const Scratch::Counts& counts, guint set_bits) {
  guint& word = padding_of(scratch.object());
  ObjectLayout layout;
  for (guint bit = 1; bit != 0; bit <<= 1U) {
    if ((set_bits & bit) == 0)
      continue;
    const int calls = counts.calls;
    word &= ~bit;
    scratch.emit();
    word |= bit;
    (counts.calls == calls ? layout.has_handler : layout.has_notify_handler) |= bit;
  }
  if (layout.has_handler == 0 || layout.has_notify_handler == 0)
    return Outcome::refusal("GObject's private flags were not found");
  facts.object = layout;
  return Outcome::success();
}

// Finds a pointer among the private words before a closure. It goes from the nearest outwards, so
// that it reads nothing outside the allocation when the pointer is there.
template <typename Matches>
std::optional<std::ptrdiff_t> find_private_word(const GClosure* closure, Matches matches) {
  constexpr std::ptrdiff_t kWordSize = sizeof(void*);
  for (std::ptrdiff_t offset = -kWordSize; offset >= -8 * kWordSize; offset -= kWordSize) {
    void* word = nullptr;
    std::memcpy(&word, reinterpret_cast<const std::byte*>(closure) + offset, sizeof word);
    if (matches(word))
      return offset;
  }
  return std::nullopt;
}

// A program built without -fPIE gives a function a second address, which the host may not use.
bool is_notify_va_marshaller(const Library& host, const void* address) {
  bool found = address == reinterpret_cast<void*>(g_cclosure_marshal_VOID__PARAMv);
  if (!found && host.image.contains(address)) {
    host.image.for_each_function([&](std::string_view name, std::span<std::byte> code) {
      found = found || (code.data() == address && name == "g_cclosure_marshal_VOID__PARAMv");
    });
  }
  return found;
}

Outcome probe_closure(const Library& host, const GClosure* connected) {
  constexpr GClosureMarshal meta = [](GClosure*, GValue*, guint, const GValue*, gpointer,
                                      gpointer) {};
  constexpr GClosureNotify ignore = [](gpointer, GClosure*) {};
  int meta_data = 0;
  int pre_data = 0;
  int post_data = 0;

  GClosure* closure = g_closure_new_simple(sizeof(GClosure), nullptr);
  g_closure_set_meta_marshal(closure, &meta_data, meta);
  g_closure_add_finalize_notifier(closure, nullptr, ignore);
  g_closure_add_marshal_guards(closure, &pre_data, ignore, &post_data, ignore);
  g_closure_add_invalidate_notifier(closure, nullptr, ignore);

  const bool guards_come_first = closure->n_guards == 1 &&
                                 closure->notifiers[0].data == &pre_data &&
                                 closure->notifiers[1].data == &post_data;
  const auto meta_marshal =
      find_private_word(closure, [](void* word) { return word == reinterpret_cast<void*>(meta); });
  const auto meta_marshal_data =
      find_private_word(closure, [&](void* word) { return word == &meta_data; });
  const auto va_marshal =
      find_private_word(connected, [&](void* word) { return is_notify_va_marshaller(host, word); });
  g_closure_sink(closure);

  if (!guards_come_first || !meta_marshal || !meta_marshal_data || !va_marshal)
    return Outcome::refusal("GClosure's private fields were not found");
  facts.closure = {*meta_marshal, *meta_marshal_data, *va_marshal};
  return Outcome::success();
}

bool has_other_signals(const FunctionTable& host) {
  GSignalQuery first{};
  host.g_signal_query(kNotifyId, &first);
  return (first.signal_id != 0 && first.itype != G_TYPE_OBJECT) ||
         host.g_signal_name(kNotifyId + 1) != nullptr;
}

// An emission that nobody hears references its instance only if some type overrides the signal.
bool overrides_notify(const FunctionTable& host) {
  constexpr GToggleNotify count = [](gpointer data, GObject*, gboolean) {
    ++*static_cast<int*>(data);
  };
  const Scratch scratch{host};
  int toggles = 0;
  g_object_add_toggle_ref(scratch.object(), count, &toggles);
  g_object_unref(scratch.object());
  toggles = 0;
  scratch.emit();
  const bool referenced = toggles != 0;
  g_object_ref(scratch.object());
  g_object_remove_toggle_ref(scratch.object(), count, &toggles);
  return referenced;
}

// It depends on how the host was built, and not on its version.
bool checks_values(const Scratch& scratch) {
  const Silence silence;
  scratch.emit_mistyped();
  return Silence::is_broken();
}

enum class HostState { any, unused };

Outcome probe(const Library& host, HostState wanted) {
  facts.quirks = Quirks::of_version(glib_minor_version);
  if (!kHasPadding)
    return Outcome::refusal("GObject has no room for its private flags on this architecture");

  Scratch::Counts counts;
  const Scratch scratch{host.functions};
  GClosure* closure = Scratch::counting_closure(counts);
  const guint bits_before = padding_of(scratch.object());
  if (scratch.connect(closure) != 1 && wanted == HostState::unused)
    return Outcome::refusal("handlers were connected before libgsignal was loaded");

  facts.quirks.checks_values = checks_values(scratch);
  const Outcome object = probe_object(scratch, counts, padding_of(scratch.object()) & ~bits_before);
  return object ? probe_closure(host, closure) : object;
}

}  // namespace

Outcome probe() {
  const std::optional<Library> host = Library::find(kHostSoname);
  return host ? probe(*host, HostState::any) : Outcome::refusal("%s is not loaded", kHostSoname);
}

Outcome probe_unused(const Library& host) {
  if (has_other_signals(host.functions))
    return Outcome::refusal("signals were registered before libgsignal was loaded");
  if (overrides_notify(host.functions))
    return Outcome::refusal("`notify` was overridden before libgsignal was loaded");
  return probe(host, HostState::unused);
}

}  // namespace gsig::host
