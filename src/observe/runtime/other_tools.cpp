#include "observe/runtime/other_tools.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <unistd.h>

#include <array>
#include <cstring>

namespace gsig::observe {

bool has_memory_checker() {
  static const bool has_one = [] {
    const auto is_valgrinds = [](dl_phdr_info* info, std::size_t /*size*/, void* /*data*/) {
      return static_cast<int>(std::strstr(info->dlpi_name, "/vgpreload_") != nullptr);
    };
    // Every sanitizer with an allocator of its own has this.
    const bool has_sanitizer = dlsym(RTLD_DEFAULT, "__sanitizer_get_allocated_size") != nullptr;
    dlerror();  // The program is not to find our error.
    return has_sanitizer || dl_iterate_phdr(is_valgrinds, nullptr) != 0;
  }();
  return has_one;
}

bool is_debugged() {
  const int descriptor = open("/proc/self/status", O_RDONLY | O_CLOEXEC);
  if (descriptor < 0)
    return false;
  std::array<char, 512> status{};
  const bool is_read = read(descriptor, status.data(), status.size() - 1) > 0;
  close(descriptor);
  return is_read && std::strstr(status.data(), "\nTracerPid:\t0\n") == nullptr;
}

}  // namespace gsig::observe
