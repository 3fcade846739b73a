#include "registry/names.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <string_view>

#include "registry/registry.hpp"

namespace gsig {
namespace {

// A name that a class provides keeps its meaning, since no nearer type may register it again. One
// that an interface provides is hidden when an ancestor or a later interface registers it too, so
// it is looked up again whenever the number of signals has changed.
struct CachedName {
  static constexpr guint kForever = G_MAXUINT;

  [[nodiscard]] Hash hash() const { return hash_text(type, text); }
  [[nodiscard]] bool is_current() const {
    // Acquire: pairs with the release in remember().
    const guint checked = checked_at_count.load(std::memory_order_acquire);
    return checked == kForever || checked == signal_count();
  }

  GType type;
  std::string_view text;  // Ends with a null character.
  GQuark detail;
  std::atomic<const Resolution*> resolution{nullptr};
  std::atomic<guint> checked_at_count{0};
};

constinit AppendOnlySet<CachedName> cached_names;

// Most names are literals, so the address at which a name was first seen is a good guess, and
// cheaper to hash than the text. A guess is written only then, so threads do not fight over it.
constexpr int kGuessBits = 10;
constinit std::array<std::atomic<const CachedName*>, 1 << kGuessBits> guesses{};

std::atomic<const CachedName*>& guess_for(const char* text, GType type) {
  return guesses[hash_word(address_of(text) ^ Hash{type} << 16) >> (64 - kGuessBits)];
}

[[gnu::noinline]] CachedName* find_cached(std::string_view text, GType type) {
  return cached_names.find(hash_text(type, text), [&](const CachedName& candidate) {
    return candidate.type == type && candidate.text == text;
  });
}

// Details are without number, so only the first names that have one are remembered whole.
constexpr std::size_t kBytesForDetails = std::size_t{48} * 1024;
constinit std::atomic<std::size_t> bytes_for_details{0};

bool may_remember_details() {
  return bytes_for_details.load(std::memory_order_relaxed) < kBytesForDetails;
}

// g_quark_from_string() takes a global lock, which the details that are in use now are spared.
GQuark quark_of(const char* detail) {
  constexpr int kBits = 11;
  static constinit std::array<std::atomic<GQuark>, 1 << kBits> recent{};
  std::atomic<GQuark>& slot = recent[hash_text(0, detail) >> (64 - kBits)];
  // Acquire and release: the quark's text is read without GLib's lock.
  GQuark quark = slot.load(std::memory_order_acquire);
  if (quark == 0 || std::strcmp(g_quark_to_string(quark), detail) != 0) {
    quark = g_quark_from_string(detail);
    slot.store(quark, std::memory_order_release);
  }
  return quark;
}

struct NameParts {
  std::string_view name;  // Empty if the text is malformed.
  const char* detail = nullptr;
};

NameParts split(const char* text) {
  const char* rest = strchrnul(text, ':');
  const std::string_view name(text, rest - text);
  if (rest[0] == '\0')
    return {name};
  return rest[1] == ':' && rest[2] != '\0' ? NameParts{name, rest + 2} : NameParts{};
}

ResolvedName meaning_of(const CachedName* cached) {
  if (cached == nullptr || !cached->is_current()) [[unlikely]]
    return {};
  return {cached->resolution.load(std::memory_order_acquire), cached->detail};
}

void remember(std::string_view text, ResolvedName name, guint checked_at_count) {
  const GType type = name.resolution->type;
  const SpinGuard guard(registry_lock);
  CachedName* cached = find_cached(text, type);
  if (cached == nullptr) {
    const std::string_view copy(g_strndup(text.data(), text.size()), text.size());
    cached = create<CachedName>(type, copy, name.detail);
    cached_names.insert(*cached);
    guess_for(text.data(), type).store(cached, std::memory_order_release);
    if (name.detail != 0)
      bytes_for_details.fetch_add(sizeof(CachedName) + text.size(), std::memory_order_relaxed);
  } else if (cached->checked_at_count.load(std::memory_order_relaxed) > checked_at_count) {
    return;  // Another thread has looked the name up since, and may have found a nearer signal.
  }
  cached->resolution.store(name.resolution, std::memory_order_release);
  cached->checked_at_count.store(
      G_TYPE_IS_INTERFACE(name.resolution->signal.owner) ? checked_at_count : CachedName::kForever,
      std::memory_order_release);
}

}  // namespace

bool is_valid_name(const char* name) {
  const std::string_view text = name;
  // GLib makes this one exception, for GTK.
  if (text == "-gtk-private-changed")
    return true;
  return g_ascii_isalpha(name[0]) && std::all_of(text.begin(), text.end(), [](char c) {
           return g_ascii_isalnum(c) || c == '-' || c == '_';
         });
}

ParsedName parse_name(const char* text, GType type, bool create_quark) {
  const auto [name, detail] = split(text);
  Signal* signal = name.empty() ? nullptr : find_signal(name, type);
  if (signal == nullptr || detail == nullptr)
    return {signal, 0};
  return {signal, create_quark ? quark_of(detail) : g_quark_try_string(detail)};
}

ResolvedName known_name(const char* text, GType type) {
  // Acquire: pairs with the release in remember().
  const CachedName* cached = guess_for(text, type).load(std::memory_order_acquire);
  if (cached == nullptr || cached->type != type || std::strcmp(cached->text.data(), text) != 0)
      [[unlikely]]
    cached = find_cached(text, type);
  return meaning_of(cached);
}

ResolvedName resolve_name(const char* text, Instance instance) {
  if (const ResolvedName known = known_name(text, instance.type()); known.resolution != nullptr)
    return known;
  const auto [name, detail] = split(text);
  // Read before the search, so that a signal registered meanwhile makes the entry stale.
  const guint count_before = signal_count();
  ResolvedName resolved = meaning_of(find_cached(name, instance.type()));
  if (resolved.resolution == nullptr) {
    const Signal* signal = name.empty() ? nullptr : find_signal(name, instance.type());
    resolved.resolution = signal != nullptr ? resolve(signal->id, instance) : nullptr;
    if (resolved.resolution == nullptr)
      return {};
    remember(name, resolved, count_before);
  }
  if (detail != nullptr) {
    resolved.detail = quark_of(detail);
    if (may_remember_details())
      remember(text, resolved, count_before);
  }
  return resolved;
}

}  // namespace gsig
