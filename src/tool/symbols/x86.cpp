#include "tool/symbols/x86.hpp"

#include <algorithm>

namespace gsig::tool::x86 {
namespace {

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

}  // namespace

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

Decoder::Decoder(const Binary& binary) : binary_{binary} {
  if (cs_open(CS_ARCH_X86, CS_MODE_64, &handle_) == CS_ERR_OK)
    cs_option(handle_, CS_OPT_DETAIL, CS_OPT_ON);
}

Instruction Decoder::decode(std::uint64_t address) const {
  const std::string_view code = binary_.code_at(address);
  cs_insn* decoded = nullptr;
  const std::size_t count = cs_disasm(handle_, reinterpret_cast<const std::uint8_t*>(code.data()),
                                      code.size(), address, 1, &decoded);
  return {count != 0 ? decoded : nullptr, [](cs_insn* one) { cs_free(one, 1); }};
}

bool Decoder::is_branch(const cs_insn& instruction) const {
  return instruction.id == X86_INS_CALL || cs_insn_group(handle_, &instruction, CS_GRP_JUMP);
}

std::vector<unsigned> Decoder::registers_written_by(const cs_insn& instruction) const {
  cs_regs read;
  cs_regs written;
  std::uint8_t reads = 0;
  std::uint8_t writes = 0;
  cs_regs_access(handle_, &instruction, read, &reads, written, &writes);
  return {written, written + writes};
}

std::string_view Decoder::name_at(std::uint64_t address) const {
  const Binary::Symbol* symbol = binary_.symbol_at(address);
  return symbol != nullptr && symbol->start == address ? symbol->name : "";
}

std::string_view Decoder::callee_of(const cs_insn& branch, bool is_in_stub) const {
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

}  // namespace gsig::tool::x86
