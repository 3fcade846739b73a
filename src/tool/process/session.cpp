#include "tool/process/session.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "tool/base/error.hpp"
#include "tool/base/files.hpp"
#include "tool/base/text.hpp"
#include "tool/process/own_glib.hpp"

namespace gsig::tool {
namespace {

constexpr const char* kPreloadSeparators = " :";
// The file is sparse, and a GTK program fills a few megabytes of it.
constexpr std::size_t kCapacity = sizeof(void*) > 4 ? 2047U << 20 : 128U << 20;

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
  fail("cannot find {}{}/{}: the installation is not whole", own, installed_in, name);
}

std::string find_module(const char* name) {
  return find_own_file(name, "../observe", GSIGNAL_BINDIR_TO_LIBDIR "/gsignal");
}

std::unique_ptr<SharedFile> create_shared_file(const std::string& path) {
  std::size_t capacity = kCapacity;
  if (rlimit limit{}; getrlimit(RLIMIT_FSIZE, &limit) == 0)
    capacity = std::min<rlim_t>(capacity, limit.rlim_cur);
  std::unique_ptr<SharedFile> file = SharedFile::create(path, capacity);
  if (!file)
    fail_with_errno("cannot make the working file {}", path);
  return file;
}

// Adds to a list that is separated by colons.
void append_to_variable(const char* name, const std::string& item) {
  const std::string old = variable(name);
  setenv(name, (old.empty() ? item : old + ":" + item).c_str(), 1);
}

}  // namespace

Session::Directory::Directory() {
  std::string parent = real_path(variable("TMPDIR"));
  if (parent.empty() || parent.find_first_of(kPreloadSeparators) != std::string::npos)
    parent = "/tmp";
  path_ = parent + "/gsignal-XXXXXX";
  if (mkdtemp(path_.data()) == nullptr)
    fail_with_errno("cannot make a working directory in {}", parent);
}

Session::Directory::~Directory() {
  for (const std::string& file : files_) {
    unlink(file.c_str());
  }
  rmdir(path_.c_str());
}

std::string Session::Directory::file(const std::string& name) {
  return files_.emplace_back(path_ + "/" + name);
}

Session::Session(record::Mode mode, const std::string& program)
    : file_{create_shared_file(directory_.file("shared"))},
      module_{find_module("gsignal-observe.so")} {
  file_->header().settings.mode = mode;
  preload(find_own_file("libgsignal.so.0", "../../abi", GSIGNAL_BINDIR_TO_LIBDIR));
  if (const std::optional<OwnGlib> own = find_own_glib(program, preloaded_.front())) {
    notice_ = own->explanation;
    if (!own->preload.empty())
      preloaded_.insert(preloaded_.begin(), own->preload);
  }
  if (mode != record::Mode::run)
    preload(find_module("gsignal-interpose.so"));
}

void Session::preload(const std::string& library) {
  std::string& path = preloaded_.emplace_back(library);
  if (library.find_first_of(kPreloadSeparators) == std::string::npos)
    return;
  // LD_PRELOAD has no way to quote.
  path = directory_.file(base_name(library));
  if (symlink(library.c_str(), path.c_str()) != 0)
    fail_with_errno("cannot make the link {}", path);
}

void Session::bequeath() const {
  // A check puts the wrappers even before the user's libraries: an allocator among those would
  // pass no call on.
  Texts libraries = preloaded_;
  if (const std::string users = variable("LD_PRELOAD"); !users.empty())
    libraries.insert(libraries.begin(), users);
  if (file_->header().settings.mode == record::Mode::check)
    std::rotate(libraries.begin(), libraries.end() - 1, libraries.end());
  setenv("LD_PRELOAD", join(libraries, ":").c_str(), 1);
  setenv("GSIGNAL_OBSERVER", module_.c_str(), 1);
  setenv(kSharedFileVariable, file_->locator().c_str(), 1);
  // For a child that cannot reach the path, as in a sandbox or under another user id.
  if (file_->header().settings.mode != record::Mode::run)
    file_->bequeath_descriptor();
  // Before GLib 2.76, objects come from GSlice, whose blocks a search for leaks cannot tell apart.
  if (file_->header().settings.mode != record::Mode::run)
    append_to_variable("G_SLICE", "always-malloc");
  // AddressSanitizer refuses to start after any preloaded library. Ours pass every call on.
  append_to_variable("ASAN_OPTIONS", "verify_asan_link_order=0");
}

}  // namespace gsig::tool
