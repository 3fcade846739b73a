#include "tool/session.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "tool/error.hpp"
#include "tool/trace.hpp"

namespace gsig::tool {
namespace {

constexpr const char* kLibraryName = "libgsignal.so.0";
constexpr const char* kPreloadSeparators = " :";
// The file is sparse, and a GTK program fills a few megabytes of it.
constexpr std::size_t kRecordSpace = sizeof(void*) > 4 ? 512 << 20 : 128 << 20;
constexpr std::size_t kRunSpace = 32 << 20;

// Empty if there is no such file.
std::string real_path(const std::string& path) {
  const std::unique_ptr<char, void (*)(void*)> real{realpath(path.c_str(), nullptr), std::free};
  return real ? real.get() : "";
}

// Paths are relative to the command, so a prefix or a build tree may be moved.
std::string find_own_file(const char* name, const char* built_in, const char* installed_in) {
  std::string own = real_path("/proc/self/exe");
  own.erase(own.rfind('/') + 1);
  for (const char* directory : {built_in, installed_in}) {
    std::string path = real_path(own + directory) + "/" + name;
    if (path.rfind('/') != 0 && access(path.c_str(), R_OK) == 0)
      return path;
  }
  throw Error{"cannot find " + own + installed_in + "/" + name + ": the installation is not whole"};
}

std::size_t trace_capacity(const Options& options) {
  return options.trace.empty() ? 0 : options.trace_limit / kSmallestTraceEvent;
}

Ledger create_ledger(const std::string& path, const Options& options) {
  std::size_t size = options.mode == record::Mode::run ? kRunSpace : kRecordSpace;
  size += trace_capacity(options) * sizeof(record::TraceEvent);
  if (rlimit limit{}; getrlimit(RLIMIT_FSIZE, &limit) == 0)
    size = std::min<rlim_t>(size, limit.rlim_cur);
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0)  // The program maps it too.
    size = std::min<rlim_t>(size, limit.rlim_cur / 8);
  const std::optional<Ledger> ledger = Ledger::create(path.c_str(), size);
  if (!ledger)
    throw Error{with_reason("cannot make the working file " + path)};

  record::Settings& settings = ledger->header().settings;
  settings.mode = options.mode;
  settings.may_abort = options.abort;
  settings.max_depth = options.max_depth;
  settings.main_thread_types =
      ledger->make_list<record::BoundType>(options.main_thread_types.size());
  auto name = options.main_thread_types.begin();
  for (record::BoundType& type : ledger->at(settings.main_thread_types)) {
    type.name = ledger->add_text(*name++);
  }
  settings.trace = ledger->make_list<record::TraceEvent>(trace_capacity(options));
  if (ledger->header().is_full)
    throw Error{"no room for the trace in " + path + ": lower --trace-limit, or set TMPDIR"};
  return *ledger;
}

// Adds to a list that is separated by colons.
void append_to_variable(const char* name, const std::string& item) {
  const char* old = std::getenv(name);
  setenv(name, (old != nullptr && *old != '\0' ? old + (":" + item) : item).c_str(), 1);
}

}  // namespace

Session::Directory::Directory() {
  const char* variable = std::getenv("TMPDIR");
  std::string parent = real_path(variable != nullptr ? variable : "");
  if (parent.empty() || parent.find_first_of(kPreloadSeparators) != std::string::npos)
    parent = "/tmp";
  path_ = parent + "/gsignal-XXXXXX";
  if (mkdtemp(path_.data()) == nullptr)
    throw Error{with_reason("cannot make a working directory in " + parent)};
}

Session::Directory::~Directory() {
  for (const std::string& file : files_) {
    unlink(file.c_str());
  }
  rmdir(path_.c_str());
}

std::string Session::Directory::file(const char* name) {
  return files_.emplace_back(path_ + "/" + name);
}

Session::Session(const Options& options)
    : ledger_path_{directory_.file("ledger")},
      ledger_{create_ledger(ledger_path_, options)},
      library_{find_own_file(kLibraryName, "../../abi", GSIGNAL_BINDIR_TO_LIBDIR)},
      module_{
          find_own_file("gsignal-observe.so", "../observe", GSIGNAL_BINDIR_TO_LIBDIR "/gsignal")} {
  // LD_PRELOAD has no way to quote.
  if (library_.find_first_of(kPreloadSeparators) != std::string::npos) {
    const std::string link = directory_.file(kLibraryName);
    if (symlink(library_.c_str(), link.c_str()) != 0)
      throw Error{with_reason("cannot make the link " + link)};
    library_ = link;
  }
}

void Session::export_variables() const {
  append_to_variable("LD_PRELOAD", library_);
  setenv("GSIGNAL_OBSERVER", module_.c_str(), 1);
  setenv(kLedgerVariable, ledger_path_.c_str(), 1);
  // AddressSanitizer refuses to start after any preloaded library. Ours replaces nothing of its.
  append_to_variable("ASAN_OPTIONS", "verify_asan_link_order=0");
}

}  // namespace gsig::tool
