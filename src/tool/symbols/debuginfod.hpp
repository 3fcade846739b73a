// Fetches debug files from debuginfod servers, into the cache that gdb uses too.
#pragma once

#include <string>

struct debuginfod_client;

namespace gsig::tool {

class Debuginfod {
 public:
  // `urls` is the value of DEBUGINFOD_URLS, which the command has taken from its environment.
  explicit Debuginfod(std::string urls);
  Debuginfod(const Debuginfod&) = delete;
  Debuginfod& operator=(const Debuginfod&) = delete;
  ~Debuginfod();

  // The path of the file, or empty. `name` is for the line of progress.
  [[nodiscard]] std::string fetch(const std::string& build_id, const std::string& name);

 private:
  std::string urls_;
  void* library_;
  debuginfod_client* client_ = nullptr;
  bool has_given_up_ = false;
};

inline constexpr const char* kDebuginfodVariable = "DEBUGINFOD_URLS";

}  // namespace gsig::tool
