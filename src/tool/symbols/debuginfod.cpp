#include "tool/symbols/debuginfod.hpp"

#include <dlfcn.h>
#include <elfutils/debuginfod.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>
#include <memory>
#include <optional>

#include "tool/base/interruption.hpp"
#include "tool/base/progress.hpp"
#include "tool/base/text.hpp"

// The library is loaded when it is wanted, since with curl and TLS it would slow every start.
#define GSIGNAL_DEBUGINFOD(function) \
  reinterpret_cast<decltype(&(function))>(dlsym(library_, #function))

namespace gsig::tool {
namespace {

constinit Progress* download_progress = nullptr;
constinit bool has_downloaded = false;  // As against finding the file in the cache.

int on_download(debuginfod_client* /*client*/, long done, long size) {
  has_downloaded = true;
  if (done >= 0 && size >= 0)
    download_progress->reach(done, size);
  return was_interrupted ? 1 : 0;
}

void tell_user(const std::string& text) {
  OutputFile{"stderr", STDERR_FILENO}.write(fmt::format("gsignal: {}\n", printable(text)));
}

}  // namespace

Debuginfod::Debuginfod(std::string urls)
    : urls_{std::move(urls)}, library_{dlopen(DEBUGINFOD_SONAME, RTLD_NOW | RTLD_NODELETE)} {
  if (library_ != nullptr)
    client_ = GSIGNAL_DEBUGINFOD(debuginfod_begin)();
  if (client_ != nullptr)
    GSIGNAL_DEBUGINFOD(debuginfod_set_progressfn)(client_, on_download);
}

Debuginfod::~Debuginfod() {
  if (client_ != nullptr)
    GSIGNAL_DEBUGINFOD(debuginfod_end)(client_);
}

std::string Debuginfod::fetch(const std::string& build_id, const std::string& name) {
  if (has_given_up_ || was_interrupted)
    return {};
  if (client_ == nullptr) {
    has_given_up_ = true;
    tell_user(
        fmt::format("{} is set, but {} is not installed", kDebuginfodVariable, DEBUGINFOD_SONAME));
    return {};
  }
  std::optional<Progress> progress{std::in_place, "downloading debug information for " + name, 0};
  download_progress = &*progress;
  has_downloaded = false;
  char* found = nullptr;
  // libdw must not see the variable, or it would download without a word.
  setenv(kDebuginfodVariable, urls_.c_str(), 1);
  const int result = GSIGNAL_DEBUGINFOD(debuginfod_find_debuginfo)(
      client_, reinterpret_cast<const unsigned char*>(build_id.c_str()), 0, &found);
  unsetenv(kDebuginfodVariable);
  download_progress = nullptr;
  progress.reset();
  const std::unique_ptr<char, void (*)(void*)> path{found, std::free};
  if (result >= 0) {
    close(result);
    if (has_downloaded)
      tell_user("downloaded debug information for " + name);
    return path.get();
  }
  // A server that cannot be reached would cost its time limit again for each library.
  has_given_up_ = result != -ENOENT;
  if (has_given_up_ && !was_interrupted)
    tell_user(
        fmt::format("cannot download debug information for {}: {}", name, std::strerror(-result)));
  return {};
}

}  // namespace gsig::tool

#undef GSIGNAL_DEBUGINFOD
