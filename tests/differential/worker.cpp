#include "worker.hpp"

#include <dlfcn.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <stdexcept>
#include <utility>

#include "world.hpp"

namespace differential {

struct Exchange {
  struct Entry {
    std::size_t step_count;
    std::array<Step, kMaxSteps> steps;
    std::size_t trace_start;
  };

  bool expects_preload;
  std::size_t count;
  std::size_t started;
  std::array<Entry, kMaxBatch> entries;
  Trace trace;
};

namespace {

constexpr unsigned kSecondsUntilHung = 20;

void require(bool succeeded, const char* what) {
  if (!succeeded) {
    throw std::runtime_error(std::string("cannot ") + what + ": " + std::strerror(errno));
  }
}

Exchange* map_exchange(int descriptor, int flags) {
  void* memory = mmap(nullptr, sizeof(Exchange), PROT_READ | PROT_WRITE, flags, descriptor, 0);
  require(memory != MAP_FAILED, "map the traces");
  return static_cast<Exchange*>(memory);
}

// The dynamic linker carries on when it cannot preload a library.
bool is_preloaded() {
  Dl_info signals;
  Dl_info objects;
  return dladdr(dlsym(RTLD_DEFAULT, "g_signal_emit"), &signals) != 0 &&
         dladdr(dlsym(RTLD_DEFAULT, "g_object_ref"), &objects) != 0 &&
         signals.dli_fbase != objects.dli_fbase;
}

void prepare(Exchange& exchange) {
  trace = &exchange.trace;
  g_setenv("G_ENABLE_DIAGNOSTIC", "1", TRUE);
  capture_logs();
}

}  // namespace

Worker::Worker(std::string library)
    : library_(std::move(library)), descriptor_(memfd_create("traces", MFD_CLOEXEC)) {
  require(descriptor_ >= 0 && ftruncate(descriptor_, sizeof(Exchange)) == 0, "share memory");
  exchange_ = map_exchange(descriptor_, MAP_SHARED);
  exchange_->expects_preload = !library_.empty();
}

Worker::~Worker() {
  munmap(exchange_, sizeof(Exchange));
  close(descriptor_);
}

void Worker::start(std::span<const Program> programs) {
  exchange_->count = programs.size();
  exchange_->started = exchange_->trace.size = exchange_->trace.depth = 0;
  for (std::size_t i = 0; i < programs.size(); ++i) {
    exchange_->entries.at(i).step_count = programs[i].size();
    std::copy(programs[i].begin(), programs[i].end(), exchange_->entries[i].steps.begin());
  }

  g_auto(GStrv) environment = g_environ_unsetenv(g_get_environ(), "G_DEBUG");
  for (const auto& [name, value] : {std::pair{"LD_PRELOAD", library_.c_str()},
                                    {"GSIGNAL_MODE", "require"},
                                    // Freed memory is overwritten, so that its use shows.
                                    {"G_SLICE", "always-malloc"},
                                    {"MALLOC_PERTURB_", "165"}}) {
    environment = g_environ_setenv(environment, name, value, TRUE);
  }
  g_autofree char* self = g_file_read_link("/proc/self/exe", nullptr);
  char option[] = "--serve";
  char* arguments[] = {self, option, nullptr};
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, descriptor_, STDIN_FILENO);
  errno = posix_spawn(&process_, self, &files, nullptr, arguments, environment);
  require(errno == 0, "start a worker");
  posix_spawn_file_actions_destroy(&files);
}

void Worker::wait() {
  int status = 0;
  require(waitpid(process_, &status, 0) == process_, "wait for a worker");
  if (WIFSIGNALED(status)) {
    death_ = WTERMSIG(status) == SIGALRM ? "Hung" : strsignal(WTERMSIG(status));
  } else {
    death_ = status == 0 ? "" : "Exit status " + std::to_string(WEXITSTATUS(status));
  }
  if (exchange_->started == 0) {
    throw std::runtime_error("a worker ran no program. " + death_);
  }
}

std::size_t Worker::programs_run() const { return exchange_->started; }

std::string_view Worker::trace_of(std::size_t index) const {
  const char* text = exchange_->trace.text.data();
  const bool is_last = index + 1 == exchange_->started;
  return {text + exchange_->entries[index].trace_start,
          text + (is_last ? exchange_->trace.size : exchange_->entries[index + 1].trace_start)};
}

int serve() {
  Exchange& exchange = *map_exchange(STDIN_FILENO, MAP_SHARED);
  if (is_preloaded() != exchange.expects_preload) {
    throw std::runtime_error("the signal functions are not those of the library under test");
  }
  prepare(exchange);
  for (bool fresh = true; fresh && exchange.started < exchange.count;) {
    Exchange::Entry& entry = exchange.entries[exchange.started];
    entry.trace_start = trace->size;
    alarm(kSecondsUntilHung);
    fresh = run_program({entry.steps.begin(), entry.steps.begin() + entry.step_count},
                        exchange.started++);
  }
  return 0;
}

int replay(const Program& program) {
  prepare(*map_exchange(-1, MAP_PRIVATE | MAP_ANONYMOUS));
  run_program(program, 0);
  std::fwrite(trace->text.data(), 1, trace->size, stdout);
  return 0;
}

}  // namespace differential
