#include "tool/symbols/demangle.hpp"

#include <cxxabi.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>
#include <memory>

#include "tool/base/text.hpp"

namespace gsig::tool {
namespace demangle {
namespace {

constexpr std::size_t kWidestWithArguments = 48;  // Of a name that keeps its template arguments.
constexpr std::size_t kRustHashSize = 20;         // "17h", 16 digits and "E".

std::string_view before_suffix(std::string_view symbol) {
  return symbol.substr(0, symbol.find_first_of(".@"));
}

// Where the hash begins that ends a Rust symbol, or npos. Such a symbol has dots of its own.
std::size_t rust_hash_in(std::string_view symbol) {
  const std::size_t at = symbol.starts_with("_ZN") ? symbol.rfind("17h") : symbol.npos;
  const bool is_hash =
      at != symbol.npos && symbol.size() >= at + kRustHashSize &&
      symbol.find_first_not_of("0123456789abcdef", at + 3) == at + kRustHashSize - 1 &&
      symbol[at + kRustHashSize - 1] == 'E';
  return is_hash ? at : symbol.npos;
}

bool skip(std::string_view& text, std::string_view prefix) {
  const bool is_there = text.starts_with(prefix);
  text.remove_prefix(is_there ? prefix.size() : 0);
  return is_there;
}

// Takes the bracket at the front of `text`, up to its partner.
std::string_view take_group(std::string_view& text, char closing) {
  std::size_t size = 0;
  for (int depth = 0; size < text.size() && (size == 0 || depth > 0); ++size) {
    depth += text[size] == text.front() ? 1 : text[size] == closing ? -1 : 0;
  }
  const std::string_view group = text.substr(0, size);
  text.remove_prefix(size);
  return group;
}

std::string unescaped(std::string_view part) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 10> kEscapes{
      {{"..", "::"},
       {"_$LT$", "<"},
       {"$LT$", "<"},
       {"$GT$", ">"},
       {"$RF$", "&"},
       {"$BP$", "*"},
       {"$LP$", "("},
       {"$RP$", ")"},
       {"$C$", ","},
       {"_$u7b$$u7b$closure$u7d$$u7d$", "{closure}"}}};
  std::string text;
  while (!part.empty()) {
    const auto* escape = std::find_if(kEscapes.begin(), kEscapes.end(), [&](const auto& known) {
      return part.starts_with(known.first) && (text.empty() || known.first.front() != '_');
    });
    unsigned code = 0;
    if (escape != kEscapes.end()) {
      text += escape->second;
      part.remove_prefix(escape->first.size());
    } else if (part.starts_with("$u") && part.size() > 4 && part[4] == '$') {
      std::from_chars(&part[2], &part[4], code, 16);
      text += static_cast<char>(code);
      part.remove_prefix(5);
    } else {
      text += part.front();
      part.remove_prefix(1);
    }
  }
  return text;
}

// `path` has each part after its length.
std::string rust_name(std::string_view path) {
  std::string name;
  for (std::size_t size = 0; !path.empty(); size = 0) {
    const char* end = std::from_chars(path.data(), path.data() + path.size(), size).ptr;
    path.remove_prefix(end - path.data());
    if (size == 0 || size > path.size())
      break;
    std::string part = unescaped(path.substr(0, size));
    path.remove_prefix(size);
    // Of "<app::Window as gtk::WidgetImpl>" the type says more, unless it is only a parameter.
    if (const std::size_t as = part.find(" as "); part.starts_with('<') && as != part.npos)
      part =
          part.find("::") < as ? part.substr(1, as - 1) : part.substr(as + 4, part.size() - as - 5);
    name += (name.empty() ? "" : "::") + part;
  }
  return name;
}

std::string without_clutter(std::string_view text, bool keeps_arguments) {
  std::string name;
  while (!text.empty()) {
    const bool is_word_start = name.empty() || name.back() == ':' || name.back() == ' ';
    if (skip(text, "(anonymous namespace)::") || skip(text, " const"))
      continue;
    if (text.starts_with("{lambda") || (is_word_start && text.starts_with("$_"))) {  // GCC, clang.
      if (text.front() == '{')
        take_group(text, '}');
      else
        text.remove_prefix(std::min(text.size(), text.find(':')));
      name += kLambda;
      if ((skip(text, "::operator()") || skip(text, "::_FUN") || skip(text, "::__invoke")) &&
          text.starts_with('<'))
        take_group(text, '>');
    } else if (is_word_start && skip(text, "operator")) {
      const std::size_t size =
          text.starts_with("()") ? 2 : std::min(text.size(), text.find_first_not_of("<>=-[] "));
      name.append("operator").append(text.substr(0, size));
      text.remove_prefix(size);
    } else if (text.front() == '(' || text.front() == '[') {
      take_group(text, text.front() == '(' ? ')' : ']');
    } else if (text.front() == '<') {
      const std::string_view arguments = take_group(text, '>');
      name += keeps_arguments ? arguments : "";
    } else {
      name += text.front();
      text.remove_prefix(1);
      if (name.back() == ' ')  // A template's name comes after its result's type.
        name.clear();
    }
  }
  return name;
}

}  // namespace
}  // namespace demangle

std::string stem_of(std::string_view symbol) {
  const std::size_t hash = demangle::rust_hash_in(symbol);
  return std::string{hash != symbol.npos ? symbol.substr(0, hash + demangle::kRustHashSize)
                                         : demangle::before_suffix(symbol)};
}

std::string shortened(std::string_view name) {
  const std::string whole = demangle::without_clutter(name, true);
  return whole.size() <= demangle::kWidestWithArguments ? whole
                                                        : demangle::without_clutter(name, false);
}

std::string readable(const std::string& symbol) {
  if (const std::size_t hash = demangle::rust_hash_in(symbol); hash != symbol.npos)
    return demangle::rust_name(std::string_view{symbol}.substr(3, hash - 3));
  // This is all that DWARF calls a lambda that has been inlined. The last is valac's, which adds an
  // underscore for each statement that the lambda lies in.
  if (symbol == "operator()" || symbol == "_FUN" || symbol.starts_with("operator()<") ||
      (symbol.starts_with("__") && matches("*__lambda[0-9]*_", symbol)))
    return std::string{kLambda};
  return symbol.starts_with("_Z") || symbol.ends_with('>') ? shortened(long_name(symbol)) : symbol;
}

std::string long_name(const std::string& symbol) {
  if (!symbol.starts_with("_Z"))
    return symbol;
  const std::string stem{demangle::before_suffix(symbol)};
  const std::unique_ptr<char, void (*)(void*)> demangled{
      abi::__cxa_demangle(stem.c_str(), nullptr, nullptr, nullptr), std::free};
  std::string name = demangled ? demangled.get() : stem;
  int depth = 0;
  for (std::size_t at = name.rfind(')') + 1; at-- > 0;) {
    depth += name[at] == ')' ? 1 : name[at] == '(' ? -1 : 0;
    if (depth == 0)
      return name.erase(at);
  }
  return name;
}

}  // namespace gsig::tool
