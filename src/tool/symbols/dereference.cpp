#include "tool/symbols/dereference.hpp"

#include <algorithm>
#include <map>
#include <span>

#include "tool/symbols/x86.hpp"

namespace gsig::tool {
namespace dereference {
namespace {

using namespace x86;

// Unoptimized C++ reaches a lambda through many small functions.
constexpr int kDeepestCall = 16;
constexpr int kLongestWalk = 4096;
// std::__is_constant_evaluated(), which guards the assertions of libstdc++.
constexpr std::string_view kAlwaysFalse = "_ZSt23__is_constant_evaluatedv";
constexpr Location kResult{X86_REG_RAX, std::nullopt};

// The pointer that so many of the path's loads lead to, plus an offset.
struct Value {
  std::size_t loads = 0;
  std::int64_t offset = 0;
};
using Values = std::map<Location, Value>;

std::optional<Value> value_at(const Values& values, std::optional<Location> location) {
  const auto found = location ? values.find(*location) : values.end();
  return found != values.end() ? std::optional{found->second} : std::nullopt;
}

// The address of a memory operand, without any index.
std::optional<Value> address_of(const cs_x86_op& operand, const Values& values) {
  const auto base = operand.type == X86_OP_MEM
                        ? value_at(values, Location{operand.mem.base, std::nullopt})
                        : std::nullopt;
  return base ? std::optional{Value{base->loads, base->offset + operand.mem.disp}} : std::nullopt;
}

// What lies at an offset from the register is lost too.
void forget(Values& values, unsigned written) {
  std::erase_if(values,
                [&](const auto& one) { return one.first.first == whole_register(written); });
}

std::optional<bool> is_jump_taken(const cs_insn& jump, std::optional<bool> is_zero) {
  if (jump.id == X86_INS_JMP)
    return true;
  if (is_zero && (jump.id == X86_INS_JE || jump.id == X86_INS_JNE))
    return *is_zero == (jump.id == X86_INS_JE);
  return std::nullopt;
}

// Walks the one path that every call takes, into the functions that are given a part of the way.
class Walker {
 public:
  Walker(const Binary& binary, std::span<const std::int64_t> members)
      : decoder_{binary}, members_{members} {}

  [[nodiscard]] bool has_dereferenced() const { return has_dereferenced_; }

  // Gives the function's result, if that is known.
  std::optional<Value> walk(std::uint64_t address, Values values, int depth) {
    Instruction previous{nullptr, nullptr};
    std::optional<bool> is_zero;  // What that has found.
    while (!values.empty() && !has_dereferenced_ && --budget_ > 0) {
      Instruction instruction = decoder_.decode(address);
      if (!instruction || instruction->id == X86_INS_UD2)
        break;
      if (instruction->id == X86_INS_RET)
        return value_at(values, kResult);
      has_dereferenced_ = dereferences(*instruction, values);
      address += instruction->size;
      const cs_x86_op& target = instruction->detail->x86.operands[0];
      if (!decoder_.is_branch(*instruction)) {
        step(*instruction, values);
      } else if (instruction->id == X86_INS_CALL) {
        call(*instruction, values, depth);
      } else {
        const std::optional<bool> is_taken = is_jump_taken(*instruction, is_zero);
        if (!is_taken || target.type != X86_OP_IMM)
          break;
        address = *is_taken ? target.imm : address;
      }
      is_zero = outcome_of_test(*instruction, previous.get(), values);
      previous = std::move(instruction);
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] bool dereferences(const cs_insn& instruction, const Values& values) const {
    const cs_x86& details = instruction.detail->x86;
    return instruction.id != X86_INS_LEA && instruction.id != X86_INS_NOP &&
           std::any_of(details.operands, details.operands + details.op_count,
                       [&](const cs_x86_op& operand) {
                         const std::optional<Value> address = address_of(operand, values);
                         return address && address->loads == members_.size();
                       });
  }

  // Whether the instruction finds a zero, if that is known. The pointer is none, which
  // g_return_if_fail() and each method of Vala make sure of.
  [[nodiscard]] std::optional<bool> outcome_of_test(const cs_insn& instruction,
                                                    const cs_insn* previous,
                                                    const Values& values) const {
    const cs_x86_op* operands = instruction.detail->x86.operands;
    const bool is_test = instruction.id == X86_INS_TEST
                             ? location_of(operands[0]) == location_of(operands[1])
                             : instruction.id == X86_INS_CMP && operands[1].type == X86_OP_IMM &&
                                   operands[1].imm == 0;
    if (is_test && operands[0].size == 8 && value_at(values, location_of(operands[0])))
      return false;
    if (is_test && previous != nullptr && previous->id == X86_INS_CALL &&
        decoder_.name_at(previous->detail->x86.operands[0].imm) == kAlwaysFalse)
      return true;
    return std::nullopt;
  }

  // What the instruction puts into its first operand.
  [[nodiscard]] std::optional<Value> result_of(const cs_insn& instruction,
                                               const Values& values) const {
    const cs_x86& details = instruction.detail->x86;
    if (details.op_count != 2 || details.operands[0].size != 8)
      return std::nullopt;
    const cs_x86_op& source = details.operands[1];
    if (instruction.id == X86_INS_ADD && source.type == X86_OP_IMM) {
      const auto old = value_at(values, location_of(details.operands[0]));
      return old ? std::optional{Value{old->loads, old->offset + source.imm}} : std::nullopt;
    }
    const bool is_indexed = source.type == X86_OP_MEM && source.mem.index != X86_REG_INVALID;
    const auto address = !is_indexed ? address_of(source, values) : std::nullopt;
    if (instruction.id != X86_INS_MOV)
      return instruction.id == X86_INS_LEA ? address : std::nullopt;
    if (address && address->loads < members_.size() && address->offset == members_[address->loads])
      return Value{address->loads + 1};
    return value_at(values, location_of(source));
  }

  void step(const cs_insn& instruction, Values& values) const {
    if (instruction.id == X86_INS_TEST || instruction.id == X86_INS_CMP)
      return;
    const cs_x86& details = instruction.detail->x86;
    const std::optional<Value> result = result_of(instruction, values);
    for (const unsigned written : decoder_.registers_written_by(instruction)) {
      forget(values, written);
    }
    const auto to = details.op_count != 0 ? location_of(details.operands[0]) : std::nullopt;
    if (to && result)
      values[*to] = *result;
    else if (to && (details.operands[0].access & CS_AC_WRITE) != 0)
      values.erase(*to);
  }

  // A function that cannot be followed is taken to return.
  void call(const cs_insn& instruction, Values& values, int depth) {
    Values arguments;
    for (const x86_reg name : kArgumentRegisters) {
      if (const auto value = value_at(values, Location{name, std::nullopt}))
        arguments[{name, std::nullopt}] = *value;
    }
    const cs_x86_op& target = instruction.detail->x86.operands[0];
    std::optional<Value> result;
    if (decoder_.callee_of(instruction) == kTypeCast)
      result = value_at(values, kFirstArgument);
    else if (target.type == X86_OP_IMM && depth < kDeepestCall)
      result = walk(target.imm, std::move(arguments), depth + 1);
    for (const x86_reg name : kCallerSaved) {
      forget(values, name);
    }
    if (result)
      values[kResult] = *result;
  }

  const Decoder decoder_;
  std::span<const std::int64_t> members_;
  int budget_ = kLongestWalk;
  bool has_dereferenced_ = false;
};

}  // namespace
}  // namespace dereference

bool always_dereferences(const Binary& binary, std::uint64_t entry, const PointerPath& path) {
  if (binary.machine() != EM_X86_64 || path.argument >= x86::kArgumentRegisters.size())
    return false;
  dereference::Walker walker{binary, path.members};
  walker.walk(entry, {{{x86::kArgumentRegisters[path.argument], std::nullopt}, {}}}, 0);
  return walker.has_dereferenced();
}

}  // namespace gsig::tool
