#include "tool/process/own_glib.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/auxv.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <filesystem>
#include <string_view>
#include <vector>

namespace gsig::tool {
namespace {

constexpr const char* kGlibSoname = "libglib-2.0.so.0";
constexpr const char* kGobjectSoname = "libgobject-2.0.so.0";

std::string read_to_end(int descriptor) {
  std::string text;
  std::array<char, 4096> chunk{};
  for (ssize_t size = 0;
       (size = TEMP_FAILURE_RETRY(read(descriptor, chunk.data(), chunk.size()))) > 0;)
    text.append(chunk.data(), static_cast<std::size_t>(size));
  return text;
}

enum class Symbols { ignored, checked };

// What ldd prints. It is the command's own loader that is run, since the file may be no dynamic
// program, and would then run itself. A failure gives a text that lists nothing.
std::string list_libraries(const std::string& file, const std::string& preload = "",
                           Symbols symbols = Symbols::ignored) {
  Dl_info loader{};
  std::array<int, 2> output{};
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel gives the address as a number.
  if (dladdr(reinterpret_cast<void*>(getauxval(AT_BASE)), &loader) == 0 ||
      pipe2(output.data(), O_CLOEXEC) != 0)
    return "";

  std::vector<const char*> arguments{loader.dli_fname, "--preload", preload.c_str()};
  std::vector<const char*> environment;
  for (char** variable = environ; *variable != nullptr; ++variable)
    environment.push_back(*variable);
  // The option cannot check symbols, and the variables would not stop a static program.
  if (symbols == Symbols::checked)
    environment.insert(environment.end(),
                       {"LD_TRACE_LOADED_OBJECTS=1", "LD_WARN=1", "LD_BIND_NOW=1"});
  else
    arguments.push_back("--list");
  arguments.insert(arguments.end(), {file.c_str(), nullptr});
  environment.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_adddup2(&actions, output[1], stream);
  pid_t child = 0;
  const int failure =
      posix_spawn(&child, loader.dli_fname, &actions, nullptr, const_cast<char**>(arguments.data()),
                  const_cast<char**>(environment.data()));
  posix_spawn_file_actions_destroy(&actions);
  close(output[1]);
  std::string listing = read_to_end(output[0]);
  close(output[0]);
  if (failure == 0)
    TEMP_FAILURE_RETRY(waitpid(child, nullptr, 0));
  return listing;
}

// The files of the two libraries that libgsignal needs. One that is not loaded has an empty path.
struct GlibFiles {
  explicit GlibFiles(std::string_view listing)
      : glib{file_of(kGlibSoname, listing)}, gobject{file_of(kGobjectSoname, listing)} {}

  [[nodiscard]] bool are_among(const GlibFiles& others) const {
    std::error_code ignored;
    return (glib.empty() || equivalent(glib, others.glib, ignored)) &&
           (gobject.empty() || equivalent(gobject, others.gobject, ignored));
  }

  // From a line of the form "\tSONAME => PATH (0xADDRESS)".
  static std::filesystem::path file_of(const std::string& soname, std::string_view listing) {
    const std::string head = "\t" + soname + " => ";
    const std::size_t start = listing.find(head);
    if (start == std::string_view::npos)
      return {};
    std::string_view line = listing.substr(start + head.size());
    line = line.substr(0, line.find('\n'));
    const std::size_t end = line.rfind(" (0x");
    std::error_code ignored;
    return end == std::string_view::npos ? ""
                                         : std::filesystem::absolute(line.substr(0, end), ignored);
  }

  std::filesystem::path glib;
  std::filesystem::path gobject;
};

}  // namespace

std::optional<OwnGlib> find_own_glib(const std::string& program, const std::string& library) {
  // A run path is relative to the program's real place.
  std::error_code failure;
  const std::string file = std::filesystem::canonical(program, failure);
  if (failure)
    return std::nullopt;
  GlibFiles own{list_libraries(file)};
  if (own.glib.empty())
    return std::nullopt;
  const GlibFiles usual{list_libraries(library)};
  if (own.are_among(usual))
    return std::nullopt;

  const bool is_displaced = !own.are_among(GlibFiles{list_libraries(file, library)});
  const std::string directory = (own.gobject.empty() ? own.glib : own.gobject).parent_path();
  // The two are made for each other, also where the program needs only one.
  if (const auto twin = own.glib.parent_path() / kGobjectSoname;
      own.gobject.empty() && exists(twin, failure))
    own.gobject = twin;
  const std::string cause = program + " brings its own GLib in " + directory;
  const std::string preload = own.glib.string() + ":" + own.gobject.string();

  // LD_PRELOAD has no way to quote.
  if ((own.glib.string() + own.gobject.string()).find_first_of(" :") != std::string::npos) {
    if (!is_displaced)
      return std::nullopt;
    return OwnGlib{"", cause +
                           ", and preloading would give it the system's. To fix: add that "
                           "directory to LD_LIBRARY_PATH."};
  }
  if (list_libraries(library, preload, Symbols::checked).find("undefined symbol: g") !=
      std::string::npos)
    return OwnGlib{"", cause +
                           ", which is too old for libgsignal. To fix: give it GLib 2.74 or "
                           "later, by LD_LIBRARY_PATH for example."};
  if (!is_displaced)
    return std::nullopt;
  return OwnGlib{preload, cause +
                              ". That is preloaded too, or it would get the system's. The "
                              "programs that it starts inherit this."};
}

}  // namespace gsig::tool
