// Decodes x86-64 code, for those who follow a value through it.
#pragma once

#include <capstone.h>

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "tool/symbols/binary.hpp"

namespace gsig::tool::x86 {

// A register, or the word of the stack at an offset from one.
using Location = std::pair<unsigned, std::optional<std::int64_t>>;
using Instruction = std::unique_ptr<cs_insn, void (*)(cs_insn*)>;

inline constexpr std::array kArgumentRegisters{X86_REG_RDI, X86_REG_RSI, X86_REG_RDX,
                                               X86_REG_RCX, X86_REG_R8,  X86_REG_R9};
inline constexpr std::array kCallerSaved{X86_REG_RAX, X86_REG_RCX, X86_REG_RDX,
                                         X86_REG_RSI, X86_REG_RDI, X86_REG_R8,
                                         X86_REG_R9,  X86_REG_R10, X86_REG_R11};
inline constexpr Location kFirstArgument{X86_REG_RDI, std::nullopt};

// G_OBJECT() and its like call it, and it gives back what it is given.
inline constexpr std::string_view kTypeCast = "g_type_check_instance_cast";

[[nodiscard]] std::optional<Location> location_of(const cs_x86_op& operand);
// RAX for EAX, and so on.
[[nodiscard]] unsigned whole_register(unsigned part);

class Decoder {
 public:
  explicit Decoder(const Binary& binary);
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  ~Decoder() { cs_close(&handle_); }

  // Null if there is none at the address.
  [[nodiscard]] Instruction decode(std::uint64_t address) const;
  // A call or a jump.
  [[nodiscard]] bool is_branch(const cs_insn& instruction) const;
  [[nodiscard]] std::vector<unsigned> registers_written_by(const cs_insn& instruction) const;
  // Empty unless a function begins there.
  [[nodiscard]] std::string_view name_at(std::uint64_t address) const;
  // The imported function that a call or a jump leads to, directly or by a stub. Else empty.
  [[nodiscard]] std::string_view callee_of(const cs_insn& branch, bool is_in_stub = false) const;

 private:
  const Binary& binary_;
  csh handle_ = 0;
};

}  // namespace gsig::tool::x86
