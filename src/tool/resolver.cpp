#include "tool/resolver.hpp"

#include <cxxabi.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "tool/binary.hpp"
#include "tool/text.hpp"

namespace gsig::tool {
namespace {

using Frames = std::vector<Frame>;

constexpr std::array kGlibLibraries{"libglib-2.0.", "libgobject-2.0.", "libgio-2.0.", "libffi.",
                                    "libgsignal.",  "libstdc++.",      "libc.so",     "ld-linux"};
constexpr std::array kInterpreters{"python", "libpython", "_gi.", "gjs", "libgjs.", "libmozjs"};
constexpr std::array kSystemDirectories{"/usr/lib/", "/usr/lib64/", "/lib/", "/lib64/"};
constexpr std::array kGlibHeaders{"/include/glib-2.0/", "/include/gsignal/", "/include/c++/"};

template <typename Parts>
bool starts_with_any(std::string_view text, const Parts& parts) {
  return std::any_of(parts.begin(), parts.end(), [&](auto part) { return text.starts_with(part); });
}

Author author_of(const Frame& frame) {
  const std::string library = base_name(frame.library);
  const auto is_in = [&](const char* part) { return frame.file.find(part) != std::string::npos; };
  if (library.empty() || frame.function == "_start" || starts_with_any(library, kGlibLibraries) ||
      std::any_of(kGlibHeaders.begin(), kGlibHeaders.end(), is_in))
    return Author::glib;
  const bool is_system =
      starts_with_any(library, kInterpreters) || frame.file.starts_with("/usr/include/") ||
      (starts_with_any(frame.library, kSystemDirectories) && library.find(".so") != library.npos);
  return is_system ? Author::system : Author::program;
}

std::string binding_of(const std::string& library) {
  const std::string name = base_name(library);
  if (name.starts_with("_gi."))
    return "Python";
  return name.starts_with("libgjs.") || name.starts_with("libcjs.") ? "JavaScript" : name;
}

// Without a compiler's suffixes, such as .cold, or a symbol's version.
std::string stem_of(std::string_view symbol) {
  return std::string{symbol.substr(0, symbol.find_first_of(".@"))};
}

// A C++ name is demangled, and loses its parameters.
std::string readable(const std::string& symbol) {
  if (!symbol.starts_with("_Z"))
    return symbol;
  const std::unique_ptr<char, void (*)(void*)> demangled{
      abi::__cxa_demangle(stem_of(symbol).c_str(), nullptr, nullptr, nullptr), std::free};
  std::string name = demangled ? demangled.get() : symbol;
  int depth = 0;
  for (std::size_t at = name.rfind(')') + 1; at-- > 0;) {
    depth += name[at] == ')' ? 1 : name[at] == '(' ? -1 : 0;
    if (depth == 0)
      return name.erase(at);
  }
  return name;
}

bool is_unchanged(const std::string& path, std::int64_t modified) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 && status.st_mtime == modified;
}

}  // namespace

struct Resolver::Library {
  // What one return address stands for.
  struct Return {
    Frames frames;
    std::string function;  // The symbol that holds it.
    std::string callee;    // What it called, if the compiler says.
  };

  Library(const std::string& file, std::int64_t modified)
      : path{file}, binary{is_unchanged(file, modified) ? file : ""} {}

  // The C library is in every stack. Its debug information is large, and explains nothing.
  [[nodiscard]] bool is_worth_reading() const { return !base_name(path).starts_with("libc.so"); }

  [[nodiscard]] std::string symbol_at(std::uint64_t address) const {
    const Binary::Symbol* symbol = binary.symbol_at(address);
    return symbol != nullptr ? stem_of(symbol->name) : "";
  }

  // A symbol has the full C++ name where DWARF has only its last part.
  [[nodiscard]] Frame frame(const SourcePlace& place, std::uint64_t address,
                            bool is_inlined) const {
    const std::string symbol = is_inlined ? "" : symbol_at(address);
    const bool prefers_symbol = place.function.empty() || symbol.starts_with("_Z");
    Frame result{readable(prefers_symbol ? symbol : place.function), place.file, place.line, path,
                 address};
    result.author = author_of(result);
    return result;
  }

  [[nodiscard]] Frame definition(std::uint64_t entry) {
    const auto place = is_worth_reading() ? binary.debug_info().definition_at(entry) : std::nullopt;
    return frame(place.value_or(SourcePlace{}), entry, false);
  }

  [[nodiscard]] const Return& call_at(std::uint64_t address) {
    const auto [found, is_new] = calls.try_emplace(address);
    Return& call = found->second;
    if (!is_new)
      return call;
    call.function = symbol_at(address);
    std::vector<SourcePlace> places;
    if (is_worth_reading()) {
      places = binary.debug_info().places_at(address);
      for (const CallSite& site : binary.debug_info().calls_around(address)) {
        if (site.address == address && binary.symbol_named(site.callee) != nullptr)
          call.callee = site.callee;
      }
    }
    places.resize(std::max<std::size_t>(places.size(), 1));
    for (const SourcePlace& place : places) {
      call.frames.push_back(frame(place, address, &place != &places.back()));
    }
    return call;
  }

  // Adds the frames that the function at `entry` gave up by a tail call, on its way to `reached`.
  void add_vanished(Frames& frames, std::uint64_t entry, const std::string& reached,
                    int depth = 0) {
    std::vector<CallSite> exits = binary.debug_info().calls_around(entry);
    std::erase_if(exits, [](const CallSite& site) { return !site.is_tail_call; });
    if (exits.size() > 1)
      std::erase_if(exits, [&](const CallSite& site) {
        return site.callee != reached && !site.callee.starts_with("g_signal_") &&
               site.callee != "g_object_unref" && binary.symbol_named(site.callee) == nullptr;
      });
    if (exits.size() != 1) {
      frames.push_back(definition(entry));
      return;
    }
    const Binary::Symbol* next = binary.symbol_named(exits.front().callee);
    if (next != nullptr && next->size > 1 && next->name != reached && depth < 4)
      add_vanished(frames, next->start, reached, depth + 1);
    const Frames& own = call_at(exits.front().address).frames;
    frames.insert(frames.end(), own.begin(), own.end());
  }

  std::string path;
  Binary binary;
  std::map<std::uint64_t, Return> calls;
};

Resolver::Resolver(Ledger ledger) : ledger_{ledger} {}
Resolver::~Resolver() = default;

Resolver::Library& Resolver::library(record::Code code) {
  const record::Library* recorded = ledger_.at(code.library);
  const std::pair identity{recorded != nullptr ? text(recorded->path) : "",
                           recorded != nullptr ? recorded->modified : 0};
  std::unique_ptr<Library>& known = libraries_[identity];
  if (!known)
    known = std::make_unique<Library>(identity.first, identity.second);
  return *known;
}

Binary& Resolver::binary(record::Code code) { return library(code).binary; }

SignalName Resolver::signal(record::Ref<record::Signal> signal) const {
  const record::Signal* recorded = ledger_.at(signal);
  if (recorded == nullptr)
    return {};
  return {text(recorded->type), text(recorded->name), text(recorded->detail)};
}

Frame Resolver::script_frame(const record::ScriptLine& line) const {
  return {text(line.function), text(line.file), static_cast<int>(line.line), {}, 0,
          Author::program};
}

Callback Resolver::callback(record::Ref<record::Callee> callee) {
  const record::Callee* recorded = ledger_.at(callee);
  if (recorded == nullptr)
    return {};
  Library& owner = library(recorded->code);
  Callback result{owner.definition(recorded->code.offset), {}};
  if (!recorded->is_marshaller)
    return result;
  result.binding = binding_of(owner.path);
  if (const record::ScriptLine* line = ledger_.at(recorded->script))
    result.frame = script_frame(*line);
  else if (result.binding != base_name(owner.path))
    result.frame.function.clear();  // A language's marshaller is the same for all its handlers.
  return result;
}

Stack Resolver::stack(record::Ref<record::Stack> stack) {
  const record::Stack* recorded = ledger_.at(stack);
  if (recorded == nullptr)
    return {};
  Frames frames;
  if (const record::ScriptLine* line = ledger_.at(recorded->script))
    frames.push_back(script_frame(*line));
  std::string inner;
  for (const record::Code& code : ledger_.at(recorded->returns)) {
    Library& owner = library(code);
    const std::uint64_t address = code.offset - 1;
    const Binary::Symbol* symbol = owner.binary.symbol_at(address);
    const Library::Return& call = owner.call_at(address);
    if (symbol != nullptr && symbol->start == address) {  // A callback that left no frame.
      owner.add_vanished(frames, address, inner);
    } else {
      const Binary::Symbol* callee = call.callee.empty() || call.callee == inner
                                         ? nullptr
                                         : owner.binary.symbol_named(call.callee);
      if (callee != nullptr && callee->size > 1 && owner.symbol_at(callee->start) != inner)
        owner.add_vanished(frames, callee->start, inner);
      frames.insert(frames.end(), call.frames.begin(), call.frames.end());
    }
    inner = call.function;
  }
  return {std::move(frames)};
}

}  // namespace gsig::tool
