#include "tool/symbols/machine_code.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <set>
#include <span>

#include "tool/symbols/x86.hpp"

namespace gsig::tool {
namespace {

using namespace x86;

constexpr int kDeepestCall = 2;
constexpr int kMostInstructions = 1024;

// How the names begin of functions that drop no reference to an object.
constexpr std::array kHarmless{"free",
                               "g_free",
                               "g_slice_free",
                               "_ZdlPv",
                               "g_string_free",
                               "g_strfreev",
                               "g_weak_ref_",
                               "g_object_weak_unref",
                               "g_object_remove_weak_pointer",
                               "g_type_check_",
                               "g_log",
                               "g_print",
                               "printf",
                               "puts",
                               "mem",
                               "__stack_chk_fail"};

using Copies = std::set<Location>;  // Where the argument is.

bool is_in_register(const Copies& copies, unsigned part) {
  return copies.contains({whole_register(part), std::nullopt});
}

// What lies at an offset from the register is lost too.
void overwrite(Copies& copies, unsigned written) {
  std::erase_if(copies,
                [&](const Location& copy) { return copy.first == whole_register(written); });
}

Copies arguments_among(const Copies& copies) {
  Copies arguments;
  for (const x86_reg name : kArgumentRegisters) {
    if (is_in_register(copies, name))
      arguments.emplace(name, std::nullopt);
  }
  return arguments;
}

bool dereferences(const cs_insn& instruction, const Copies& copies) {
  const cs_x86& details = instruction.detail->x86;
  return instruction.id != X86_INS_LEA && instruction.id != X86_INS_NOP &&
         std::any_of(
             details.operands, details.operands + details.op_count, [&](const cs_x86_op& operand) {
               return operand.type == X86_OP_MEM && is_in_register(copies, operand.mem.base);
             });
}

// Whether it does more with a copy than to move it within the registers and the frame.
bool makes_use(const cs_insn& instruction, const Copies& copies) {
  const cs_x86& details = instruction.detail->x86;
  const std::span operands{details.operands, details.op_count};
  // Not a slot that is named by the stack pointer, which moves.
  const auto is_followed = [](const cs_x86_op& operand) {
    return operand.type == X86_OP_REG || (location_of(operand) && operand.mem.base == X86_REG_RBP);
  };
  const bool is_plain_move = instruction.id == X86_INS_MOV && operands[0].size == 8 &&
                             is_followed(operands[0]) && location_of(operands[1]);
  const bool is_clearing = instruction.id == X86_INS_XOR && location_of(operands[0]) &&
                           location_of(operands[0]) == location_of(operands[1]);
  if (is_plain_move || is_clearing || instruction.id == X86_INS_NOP)
    return dereferences(instruction, copies);  // Optimized code keeps any pointer in rbp.
  return std::ranges::any_of(operands, [&](const cs_x86_op& operand) {
    if (operand.type == X86_OP_REG)
      return operand.access != CS_AC_WRITE && is_in_register(copies, operand.reg);
    const std::optional<Location> slot = location_of(operand);
    return operand.type == X86_OP_MEM &&
           (is_in_register(copies, operand.mem.base) || is_in_register(copies, operand.mem.index) ||
            (slot && copies.contains(*slot)));
  });
}

class Tracer {
 public:
  Tracer(const Binary& binary, std::string_view name) : decoder_{binary}, name_{name} {}

  bool is_harmless(std::uint64_t address) {
    while (seen_.emplace(address, Copies{}).second) {
      const Instruction instruction = decoder_.decode(address);
      if (!instruction || --budget_ <= 0 || decoder_.name_at(address).ends_with("object_unref"))
        return false;
      if (instruction->id == X86_INS_RET || instruction->id == X86_INS_UD2)
        break;
      address += instruction->size;
      if (!decoder_.is_branch(*instruction))
        continue;
      const cs_x86_op& target = instruction->detail->x86.operands[0];
      const std::string_view callee = decoder_.callee_of(*instruction);
      if (callee.empty() ? target.type != X86_OP_IMM || !is_harmless(target.imm)
                         : std::ranges::none_of(
                               kHarmless, [&](auto start) { return callee.starts_with(start); }))
        return false;
      if (instruction->id == X86_INS_JMP || callee == "__stack_chk_fail")
        break;
    }
    return true;
  }

  // Follows one path, and those that branch off it.
  bool reaches(std::uint64_t address, Copies copies, int depth) {
    while (!copies.empty() && seen_.emplace(address, copies).second && --budget_ > 0) {
      if (decoder_.name_at(address) == name_)
        return copies.contains(kFirstArgument);
      const Instruction instruction = decoder_.decode(address);
      if (!instruction || instruction->id == X86_INS_RET || instruction->id == X86_INS_UD2)
        return false;
      address += instruction->size;
      const bool is_call = instruction->id == X86_INS_CALL;
      if (!decoder_.is_branch(*instruction)) {
        step(*instruction, copies);
        continue;
      }
      const cs_x86_op& target = instruction->detail->x86.operands[0];
      const bool has_argument = copies.contains(kFirstArgument);
      const std::string_view callee = decoder_.callee_of(*instruction);
      if (has_argument && callee == name_)
        return true;
      if (target.type == X86_OP_IMM &&
          (is_call ? has_argument && depth < kDeepestCall &&
                         reaches(target.imm, {kFirstArgument}, depth + 1)
                   : reaches(target.imm, copies, depth)))
        return true;
      if (instruction->id == X86_INS_JMP)
        return false;
      if (is_call)
        return_from(callee, copies);
    }
    return false;
  }

  bool ignores(std::uint64_t address, Copies copies, int depth) {
    while (!copies.empty() && seen_.emplace(address, copies).second) {
      const Instruction instruction = decoder_.decode(address);
      if (!instruction || --budget_ <= 0 || makes_use(*instruction, copies))
        return false;
      if (instruction->id == X86_INS_RET || instruction->id == X86_INS_UD2)
        return !is_in_register(copies, X86_REG_RAX);
      address += instruction->size;
      if (!decoder_.is_branch(*instruction)) {
        step_and_forget_spilled(*instruction, copies);
        continue;
      }
      if (!target_ignores(*instruction, copies, depth))
        return false;
      if (instruction->id == X86_INS_JMP)
        break;
      if (instruction->id == X86_INS_CALL)
        return_from({}, copies);
    }
    return true;
  }

 private:
  bool target_ignores(const cs_insn& branch, const Copies& copies, int depth) {
    const cs_x86_op& target = branch.detail->x86.operands[0];
    const bool is_import = !decoder_.callee_of(branch).empty();
    if (branch.id != X86_INS_CALL && !is_import)  // An indirect jump may be a switch.
      return target.type == X86_OP_IMM && ignores(target.imm, copies, depth);
    const Copies arguments = arguments_among(copies);
    return arguments.empty() || (target.type == X86_OP_IMM && !is_import && depth < kDeepestCall &&
                                 ignores(target.imm, arguments, depth + 1));
  }

  // Unoptimized code saves its arguments on entry, and loads them again for each use. What stays
  // behind in a register is then no argument of the next call.
  void step_and_forget_spilled(const cs_insn& instruction, Copies& copies) const {
    const cs_x86_op* operands = instruction.detail->x86.operands;
    const bool is_spill = instruction.id == X86_INS_MOV && operands[0].type == X86_OP_MEM &&
                          operands[0].mem.base == X86_REG_RBP && operands[1].type == X86_OP_REG &&
                          is_in_register(copies, operands[1].reg);
    step(instruction, copies);
    if (is_spill)
      overwrite(copies, operands[1].reg);
  }

  static void return_from(std::string_view callee, Copies& copies) {
    const bool is_kept = copies.contains(kFirstArgument) && callee == kTypeCast;
    for (const x86_reg name : kCallerSaved) {
      overwrite(copies, name);
    }
    if (is_kept)
      copies.emplace(X86_REG_RAX, std::nullopt);
  }

  void step(const cs_insn& instruction, Copies& copies) const {
    const cs_x86& details = instruction.detail->x86;
    const auto to = details.op_count != 0 ? location_of(details.operands[0]) : std::nullopt;
    const bool is_move = instruction.id == X86_INS_MOV && details.operands[0].size == 8;
    const auto from = is_move ? location_of(details.operands[1]) : std::nullopt;
    const bool moves_argument = from && copies.contains(*from);

    // Capstone 4 says that a test writes its first operand.
    if (instruction.id == X86_INS_TEST)
      return;
    for (const unsigned written : decoder_.registers_written_by(instruction)) {
      overwrite(copies, written);
    }
    if (to && moves_argument)
      copies.insert(*to);
    else if (to && (details.operands[0].access & CS_AC_WRITE) != 0)
      copies.erase(*to);
  }

  const Decoder decoder_;
  std::string_view name_;
  int budget_ = kMostInstructions;
  std::set<std::pair<std::uint64_t, Copies>> seen_;
};

}  // namespace

bool only_frees_memory(const Binary& binary, std::uint64_t entry) {
  return binary.machine() == EM_X86_64 && Tracer{binary, {}}.is_harmless(entry);
}

bool passes_argument_to(const Binary& binary, std::uint64_t entry, std::string_view name) {
  return binary.machine() == EM_X86_64 && Tracer{binary, name}.reaches(entry, {kFirstArgument}, 0);
}

bool ignores_argument(const Binary& binary, std::uint64_t entry, std::size_t index) {
  return binary.machine() == EM_X86_64 && index < kArgumentRegisters.size() &&
         Tracer{binary, {}}.ignores(entry, {{kArgumentRegisters[index], std::nullopt}}, 0);
}

}  // namespace gsig::tool
