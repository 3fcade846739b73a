#include "tool/process/launches.hpp"

#include <fcntl.h>
#include <gelf.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "tool/base/error.hpp"
#include "tool/process/program.hpp"

namespace gsig::tool {
namespace {

struct Executable {
  bool is_elf = false;
  bool has_loader = false;
  unsigned machine = EM_NONE;
};

Executable read_executable(const std::string& path) {
  Executable executable;
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  elf_version(EV_CURRENT);
  Elf* elf = elf_begin(descriptor, ELF_C_READ, nullptr);
  if (GElf_Ehdr header; gelf_getehdr(elf, &header) != nullptr) {
    executable = {true, false, header.e_machine};
    GElf_Phdr segment;
    for (int index = 0; gelf_getphdr(elf, index, &segment) != nullptr; ++index) {
      executable.has_loader |= segment.p_type == PT_INTERP;
    }
  }
  elf_end(elf);
  close(descriptor);
  return executable;
}

// Empty for a file that is known to take preloaded libraries.
std::string why_not_preloaded(const std::string& program) {
  constexpr const char* kUnknown = "it may be static, set-user-ID, or for another architecture";
  std::string path;
  try {
    path = find_program(program);
  } catch (const Error&) {
    return kUnknown;
  }
  struct stat status {};
  if (stat(path.c_str(), &status) == 0 && (status.st_mode & (S_ISUID | S_ISGID)) != 0)
    return "it is set-user-ID or set-group-ID";
  const Executable executable = read_executable(path);
  if (!executable.is_elf)
    return kUnknown;
  if (!executable.has_loader)
    return "it is linked statically";
  return executable.machine != read_executable("/proc/self/exe").machine
             ? "it is built for another architecture"
             : "";
}

MissedProgram explain_miss(const std::string& program, Launches::Obstacle obstacle,
                           bool was_killed) {
  switch (obstacle) {
    case Launches::Obstacle::environment:
      return {program, "its environment was cleared"};
    case Launches::Obstacle::library:
      return {program, "it cannot read the library, in its sandbox or under its user id"};
    case Launches::Obstacle::shared_file:
      return {program,
              "it can reach neither the working file in TMPDIR nor the descriptor that it was to "
              "inherit"};
    default:
      break;
  }
  if (std::string reason = why_not_preloaded(program); !reason.empty())
    return {program, std::move(reason)};
  return was_killed ? MissedProgram{program, "it was killed before it had started up", false}
                    : MissedProgram{program, "it ended too soon, or a policy kept the library out"};
}

}  // namespace

void Launches::expect(int id, std::string program, Obstacle obstacle,
                      const std::atomic<bool>* has_failed) {
  by_process_[id].expected.push_back({std::move(program), obstacle, has_failed});
}

// Who is in a group is not known, so any program that has yet to answer may be.
void Launches::killed(int id) {
  if (id > 0) {
    by_process_[id].was_killed = true;
    return;
  }
  for (auto& [other, history] : by_process_) {
    history.was_killed |= history.announcements < history.expected.size();
  }
}

std::vector<MissedProgram> Launches::missed() const {
  std::vector<MissedProgram> missed;
  for (const auto& [id, history] : by_process_) {
    std::vector<Expected> started = history.expected;
    std::erase_if(started, [](const Expected& one) {
      return one.has_failed != nullptr && one.has_failed->load();
    });
    // An unobserved program tells of no launch, so the last ones are those without an answer. But
    // sandboxes reuse ids, and there an obstacle shows better which they are.
    std::stable_partition(started.begin(), started.end(),
                          [](const Expected& one) { return one.obstacle == Obstacle::none; });
    for (std::size_t index = history.announcements; index < started.size(); ++index) {
      missed.push_back(
          explain_miss(started[index].program, started[index].obstacle, history.was_killed));
    }
  }
  return missed;
}

}  // namespace gsig::tool
