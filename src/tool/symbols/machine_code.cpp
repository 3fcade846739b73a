#include "tool/symbols/machine_code.hpp"

#include <capstone.h>

#include <algorithm>
#include <array>
#include <optional>
#include <set>
#include <span>

namespace gsig::tool {
namespace {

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

// The parts of each register that may hold a pointer, the whole one first.
constexpr std::array<std::array<x86_reg, 4>, 15> kRegisters{{
    {X86_REG_RAX, X86_REG_EAX, X86_REG_AX, X86_REG_AL},
    {X86_REG_RCX, X86_REG_ECX, X86_REG_CX, X86_REG_CL},
    {X86_REG_RDX, X86_REG_EDX, X86_REG_DX, X86_REG_DL},
    {X86_REG_RSI, X86_REG_ESI, X86_REG_SI, X86_REG_SIL},
    {X86_REG_RDI, X86_REG_EDI, X86_REG_DI, X86_REG_DIL},
    {X86_REG_R8, X86_REG_R8D, X86_REG_R8W, X86_REG_R8B},
    {X86_REG_R9, X86_REG_R9D, X86_REG_R9W, X86_REG_R9B},
    {X86_REG_R10, X86_REG_R10D, X86_REG_R10W, X86_REG_R10B},
    {X86_REG_R11, X86_REG_R11D, X86_REG_R11W, X86_REG_R11B},
    {X86_REG_RBX, X86_REG_EBX, X86_REG_BX, X86_REG_BL},
    {X86_REG_RBP, X86_REG_EBP, X86_REG_BP, X86_REG_BPL},
    {X86_REG_R12, X86_REG_R12D, X86_REG_R12W, X86_REG_R12B},
    {X86_REG_R13, X86_REG_R13D, X86_REG_R13W, X86_REG_R13B},
    {X86_REG_R14, X86_REG_R14D, X86_REG_R14W, X86_REG_R14B},
    {X86_REG_R15, X86_REG_R15D, X86_REG_R15W, X86_REG_R15B},
}};
constexpr std::size_t kCallerSaved = 9;  // The first so many.

// A register, or the word of the stack at an offset from one.
using Location = std::pair<unsigned, std::optional<std::int64_t>>;
using Copies = std::set<Location>;  // Where the argument is.

constexpr std::array kArgumentRegisters{X86_REG_RDI, X86_REG_RSI, X86_REG_RDX,
                                        X86_REG_RCX, X86_REG_R8,  X86_REG_R9};

constexpr Location kFirstArgument{X86_REG_RDI, std::nullopt};

std::optional<Location> location_of(const cs_x86_op& operand) {
  if (operand.type == X86_OP_REG)
    return Location{operand.reg, std::nullopt};
  if (operand.type == X86_OP_MEM && operand.mem.index == X86_REG_INVALID &&
      (operand.mem.base == X86_REG_RBP || operand.mem.base == X86_REG_RSP))
    return Location{operand.mem.base, operand.mem.disp};
  return std::nullopt;
}

unsigned whole_register(unsigned part) {
  for (const auto& parts : kRegisters) {
    if (std::count(parts.begin(), parts.end(), part) != 0)
      return parts.front();
  }
  return part;
}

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
  Tracer(const Binary& binary, std::string_view name) : binary_{binary}, name_{name} {
    if (cs_open(CS_ARCH_X86, CS_MODE_64, &decoder_) == CS_ERR_OK)
      cs_option(decoder_, CS_OPT_DETAIL, CS_OPT_ON);
  }
  Tracer(const Tracer&) = delete;
  Tracer& operator=(const Tracer&) = delete;
  ~Tracer() { cs_close(&decoder_); }

  bool is_harmless(std::uint64_t address) {
    while (seen_.emplace(address, Copies{}).second) {
      const Instruction instruction = decode(address);
      if (!instruction || --budget_ <= 0 || name_at(address).ends_with("object_unref"))
        return false;
      if (instruction->id == X86_INS_RET || instruction->id == X86_INS_UD2)
        break;
      address += instruction->size;
      if (instruction->id != X86_INS_CALL &&
          !cs_insn_group(decoder_, instruction.get(), CS_GRP_JUMP))
        continue;
      const cs_x86_op& target = instruction->detail->x86.operands[0];
      const std::string_view callee = callee_of(*instruction);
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
      if (name_at(address) == name_)
        return copies.contains(kFirstArgument);
      const Instruction instruction = decode(address);
      if (!instruction || instruction->id == X86_INS_RET || instruction->id == X86_INS_UD2)
        return false;
      address += instruction->size;
      const bool is_call = instruction->id == X86_INS_CALL;
      if (!is_call && !cs_insn_group(decoder_, instruction.get(), CS_GRP_JUMP)) {
        step(*instruction, copies);
        continue;
      }
      const cs_x86_op& target = instruction->detail->x86.operands[0];
      const bool has_argument = copies.contains(kFirstArgument);
      const std::string_view callee = callee_of(*instruction);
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

  // `is_certain` until the path has branched.
  ArgumentUse use(std::uint64_t address, Copies copies, int depth, bool is_certain) {
    while (!copies.empty() && seen_.emplace(address, copies).second) {
      const Instruction instruction =
          --budget_ > 0 ? decode(address) : Instruction{nullptr, nullptr};
      if (!instruction)
        return ArgumentUse::unknown;
      if (is_certain && dereferences(*instruction, copies))
        return ArgumentUse::dereferenced;
      if (makes_use(*instruction, copies))
        return ArgumentUse::unknown;
      if (instruction->id == X86_INS_RET || instruction->id == X86_INS_UD2)
        return is_in_register(copies, X86_REG_RAX) ? ArgumentUse::unknown : ArgumentUse::ignored;
      address += instruction->size;
      const bool is_call = instruction->id == X86_INS_CALL;
      if (!is_call && !cs_insn_group(decoder_, instruction.get(), CS_GRP_JUMP)) {
        step_and_forget_spilled(*instruction, copies);
        continue;
      }
      is_certain = is_certain && (is_call || instruction->id == X86_INS_JMP);
      const ArgumentUse there = use_at_target(*instruction, copies, depth, is_certain);
      if (there != ArgumentUse::ignored || instruction->id == X86_INS_JMP)
        return there;
      if (is_call)
        return_from({}, copies);
    }
    return ArgumentUse::ignored;
  }

 private:
  using Instruction = std::unique_ptr<cs_insn, void (*)(cs_insn*)>;

  [[nodiscard]] Instruction decode(std::uint64_t address) const {
    const std::string_view code = binary_.code_at(address);
    cs_insn* decoded = nullptr;
    const std::size_t count =
        cs_disasm(decoder_, reinterpret_cast<const std::uint8_t*>(code.data()), code.size(),
                  address, 1, &decoded);
    return {count != 0 ? decoded : nullptr, [](cs_insn* one) { cs_free(one, 1); }};
  }

  [[nodiscard]] std::string_view name_at(std::uint64_t address) const {
    const Binary::Symbol* symbol = binary_.symbol_at(address);
    return symbol != nullptr && symbol->start == address ? symbol->name : "";
  }

  // The imported function that a call or a jump leads to, directly or by a stub. Else empty.
  [[nodiscard]] std::string_view callee_of(const cs_insn& branch, bool is_in_stub = false) const {
    const cs_x86_op& target = branch.detail->x86.operands[0];
    if (target.type == X86_OP_MEM && target.mem.base == X86_REG_RIP)
      return binary_.import_at(branch.address + branch.size + target.mem.disp);
    if (target.type != X86_OP_IMM || is_in_stub)
      return {};
    Instruction stub = decode(target.imm);
    if (stub && stub->id == X86_INS_ENDBR64)
      stub = decode(stub->address + stub->size);
    return stub && stub->id == X86_INS_JMP ? callee_of(*stub, true) : "";
  }

  ArgumentUse use_at_target(const cs_insn& branch, const Copies& copies, int depth,
                            bool is_certain) {
    const cs_x86_op& target = branch.detail->x86.operands[0];
    const bool is_call = branch.id == X86_INS_CALL;
    const bool is_import = !callee_of(branch).empty();
    if (!is_call && !is_import)  // An indirect jump may be a switch.
      return target.type == X86_OP_IMM ? use(target.imm, copies, depth, is_certain)
                                       : ArgumentUse::unknown;
    const Copies arguments = arguments_among(copies);
    if (arguments.empty())
      return ArgumentUse::ignored;
    return target.type == X86_OP_IMM && !is_import && depth < kDeepestCall
               ? use(target.imm, arguments, depth + 1, is_certain)
               : ArgumentUse::unknown;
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
    // G_OBJECT() and its like give back what they are given.
    const bool is_kept = copies.contains(kFirstArgument) && callee == "g_type_check_instance_cast";
    for (std::size_t index = 0; index < kCallerSaved; ++index) {
      overwrite(copies, kRegisters[index].front());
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

    cs_regs read;
    cs_regs written;
    std::uint8_t reads = 0;
    std::uint8_t writes = 0;
    cs_regs_access(decoder_, &instruction, read, &reads, written, &writes);
    // Capstone 4 says that a test writes its first operand.
    if (instruction.id == X86_INS_TEST)
      return;
    for (std::size_t index = 0; index < writes; ++index) {
      overwrite(copies, written[index]);
    }
    if (to && moves_argument)
      copies.insert(*to);
    else if (to && (details.operands[0].access & CS_AC_WRITE) != 0)
      copies.erase(*to);
  }

  const Binary& binary_;
  std::string_view name_;
  csh decoder_ = 0;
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

ArgumentUse use_of_argument(const Binary& binary, std::uint64_t entry, std::size_t index) {
  if (binary.machine() != EM_X86_64 || index >= kArgumentRegisters.size())
    return ArgumentUse::unknown;
  return Tracer{binary, {}}.use(entry, {{kArgumentRegisters[index], std::nullopt}}, 0, true);
}

}  // namespace gsig::tool
