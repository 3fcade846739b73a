// Wraps the functions that start or end a program. They are the only trace of one that then fails
// to load the library, as in a sandbox. glibc's own calls between them bypass the wrappers, so each
// is needed.

#include <alloca.h>
#include <spawn.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>

#include "observe/interpose/next.hpp"

namespace gsig::observe {
namespace {

using Words = char* const*;
using Spawn = int(pid_t*, const char*, const posix_spawn_file_actions_t*, const posix_spawnattr_t*,
                  Words, Words);

constinit Next<int(const char*, Words, Words)> next_execve{"execve"};
constinit Next<int(const char*, Words, Words)> next_execvpe{"execvpe"};
constinit Next<int(int, Words, Words)> next_fexecve{"fexecve"};
constinit Next<int(int, const char*, Words, Words, int)> next_execveat{"execveat"};
constinit Next<Spawn> next_posix_spawn{"posix_spawn"};
constinit Next<Spawn> next_posix_spawnp{"posix_spawnp"};
constinit Next<int(pid_t, int)> next_kill{"kill"};
constinit Next<int(const char*)> next_system{"system"};
constinit Next<FILE*(const char*, const char*)> next_popen{"popen"};

// dlsym() is not safe between fork() and exec.
[[gnu::constructor]] void find_exec_functions() {
  next_execve.get();
  next_execvpe.get();
  next_fexecve.get();
  next_execveat.get();
  next_kill.get();
}

record::Launch* tell(const char* program, pid_t id, Words environment) {
  const auto hook = gsignal_hooks.launch.load();
  return hook != nullptr ? hook(program, id, environment) : nullptr;
}

// `exec` returns only if it fails.
template <typename Exec>
int replace_image(const char* program, Words environment, Exec exec) {
  record::Launch* launch = tell(program, getpid(), environment);
  const int result = exec();
  if (launch != nullptr)
    gsignal_hooks.launch_failed.load()(launch);
  return result;
}

int exec_with(Next<int(const char*, Words, Words)>& next, const char* program, Words arguments,
              Words environment) {
  return replace_image(program, environment,
                       [&] { return next.get()(program, arguments, environment); });
}

// For the functions that take the arguments one by one, up to a null and perhaps the environment.
int exec_list(Next<int(const char*, Words, Words)>& next, const char* program, const char* first,
              va_list& rest, bool has_environment) {
  va_list counted;
  va_copy(counted, rest);
  std::size_t count = 1;
  for (const char* word = first; word != nullptr; word = va_arg(counted, const char*)) {
    ++count;
  }
  va_end(counted);
  auto** arguments = static_cast<char**>(alloca(count * sizeof(char*)));
  arguments[0] = const_cast<char*>(first);
  for (std::size_t index = 1; index < count; ++index) {
    arguments[index] = va_arg(rest, char*);
  }
  return exec_with(next, program, arguments, has_environment ? va_arg(rest, Words) : environ);
}

int spawn_with(Next<Spawn>& next, pid_t* result, const char* program,
               const posix_spawn_file_actions_t* actions, const posix_spawnattr_t* attributes,
               Words arguments, Words environment) {
  pid_t own_result = 0;
  pid_t* id = result != nullptr ? result : &own_result;
  const int error = next.get()(id, program, actions, attributes, arguments, environment);
  if (error == 0)
    tell(program, *id, environment);
  return error;
}

}  // namespace

GSIGNAL_EXPORT int execve(const char* path, Words arguments, Words environment) noexcept {
  return exec_with(next_execve, path, arguments, environment);
}

GSIGNAL_EXPORT int execv(const char* path, Words arguments) noexcept {
  return exec_with(next_execve, path, arguments, environ);
}

GSIGNAL_EXPORT int execvpe(const char* file, Words arguments, Words environment) noexcept {
  return exec_with(next_execvpe, file, arguments, environment);
}

GSIGNAL_EXPORT int execvp(const char* file, Words arguments) noexcept {
  return exec_with(next_execvpe, file, arguments, environ);
}

GSIGNAL_EXPORT int fexecve(int descriptor, Words arguments, Words environment) noexcept {
  return replace_image(arguments[0], environment,
                       [&] { return next_fexecve.get()(descriptor, arguments, environment); });
}

GSIGNAL_EXPORT int execveat(int directory, const char* path, Words arguments, Words environment,
                            int flags) noexcept {
  return replace_image(*path != '\0' ? path : arguments[0], environment, [&] {
    return next_execveat.get()(directory, path, arguments, environment, flags);
  });
}

GSIGNAL_EXPORT int execl(const char* path, const char* first, ...) noexcept {
  va_list rest;
  va_start(rest, first);
  const int result = exec_list(next_execve, path, first, rest, false);
  va_end(rest);
  return result;
}

GSIGNAL_EXPORT int execle(const char* path, const char* first, ...) noexcept {
  va_list rest;
  va_start(rest, first);
  const int result = exec_list(next_execve, path, first, rest, true);
  va_end(rest);
  return result;
}

GSIGNAL_EXPORT int execlp(const char* file, const char* first, ...) noexcept {
  va_list rest;
  va_start(rest, first);
  const int result = exec_list(next_execvpe, file, first, rest, false);
  va_end(rest);
  return result;
}

GSIGNAL_EXPORT int posix_spawn(pid_t* id, const char* path,
                               const posix_spawn_file_actions_t* actions,
                               const posix_spawnattr_t* attributes, Words arguments,
                               Words environment) {
  return spawn_with(next_posix_spawn, id, path, actions, attributes, arguments, environment);
}

GSIGNAL_EXPORT int posix_spawnp(pid_t* id, const char* file,
                                const posix_spawn_file_actions_t* actions,
                                const posix_spawnattr_t* attributes, Words arguments,
                                Words environment) {
  return spawn_with(next_posix_spawnp, id, file, actions, attributes, arguments, environment);
}

GSIGNAL_EXPORT int kill(pid_t id, int number) noexcept {
  const auto hook = gsignal_hooks.killed.load();
  if (hook != nullptr &&
      (number == SIGTERM || number == SIGKILL || number == SIGINT || number == SIGHUP))
    hook(id);
  return next_kill.get()(id, number);
}

GSIGNAL_EXPORT int killpg(pid_t group, int number) noexcept {
  if (group >= 0)
    return kill(-group, number);
  errno = EINVAL;
  return -1;
}

GSIGNAL_EXPORT int system(const char* command) {
  tell("sh", 0, environ);
  return next_system.get()(command);
}

GSIGNAL_EXPORT FILE* popen(const char* command, const char* mode) {
  tell("sh", 0, environ);
  return next_popen.get()(command, mode);
}

}  // namespace gsig::observe
