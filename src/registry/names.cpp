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
struct Spelling {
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

constinit AppendOnlySet<Spelling> spellings;

// Most names are literals, so the address at which a spelling was first seen is a good guess, and
// cheaper to hash than the text. A guess is written only then, so threads do not fight over it.
constexpr int kGuessBits = 10;
constinit std::array<std::atomic<const Spelling*>, 1 << kGuessBits> guesses{};

std::atomic<const Spelling*>& guess_for(const char* text, GType type) {
  return guesses[hash_word(address_of(text) ^ Hash{type} << 16) >> (64 - kGuessBits)];
}

[[gnu::noinline]] Spelling* find_spelling(std::string_view text, GType type) {
  return spellings.find(hash_text(type, text), [&](const Spelling& candidate) {
    return candidate.type == type && candidate.text == text;
  });
}

void remember(std::string_view text, ResolvedName name, guint checked_at_count) {
  const GType type = name.resolution->type;
  const SpinGuard guard(registry_lock);
  Spelling* spelling = find_spelling(text, type);
  if (spelling == nullptr) {
    const std::string_view copy(g_strndup(text.data(), text.size()), text.size());
    spelling = create<Spelling>(type, copy, name.detail);
    spellings.insert(*spelling);
    guess_for(text.data(), type).store(spelling, std::memory_order_release);
  } else if (spelling->checked_at_count.load(std::memory_order_relaxed) > checked_at_count) {
    return;  // Another thread has looked the name up since, and may have found a nearer signal.
  }
  spelling->resolution.store(name.resolution, std::memory_order_release);
  spelling->checked_at_count.store(
      G_TYPE_IS_INTERFACE(name.resolution->signal.owner) ? checked_at_count : Spelling::kForever,
      std::memory_order_release);
}

}  // namespace

bool is_valid_name(const char* name) {
  const std::string_view text = name;
  if (text == "-gtk-private-changed")
    return true;
  return g_ascii_isalpha(name[0]) && std::all_of(text.begin(), text.end(), [](char c) {
           return g_ascii_isalnum(c) || c == '-' || c == '_';
         });
}

ParsedName parse_name(const char* text, GType type, bool create_quark) {
  const std::string_view name(text, std::strcspn(text, ":"));
  const char* rest = text + name.size();
  const bool has_detail = rest[0] != '\0';
  if (has_detail && (rest[1] != ':' || rest[2] == '\0'))
    return {};
  Signal* signal = find_signal(name, type);
  if (signal == nullptr || !has_detail)
    return {signal, 0};
  return {signal, create_quark ? g_quark_from_string(rest + 2) : g_quark_try_string(rest + 2)};
}

ResolvedName known_name(const char* text, GType type) {
  // Acquire: pairs with the release in remember().
  const Spelling* spelling = guess_for(text, type).load(std::memory_order_acquire);
  if (spelling == nullptr || spelling->type != type ||
      std::strcmp(spelling->text.data(), text) != 0) [[unlikely]]
    spelling = find_spelling(text, type);
  if (spelling == nullptr || !spelling->is_current()) [[unlikely]]
    return {};
  return {spelling->resolution.load(std::memory_order_acquire), spelling->detail};
}

ResolvedName resolve_name(const char* text, Instance instance) {
  if (const ResolvedName known = known_name(text, instance.type()); known.resolution != nullptr)
    return known;
  const guint count_before = signal_count();
  const ParsedName parsed = parse_name(text, instance.type(), true);
  if (parsed.signal == nullptr)
    return {};
  const ResolvedName name{resolve(parsed.signal->id, instance), parsed.detail};
  if (name.resolution != nullptr)
    remember(text, name, count_before);
  return name;
}

}  // namespace gsig
