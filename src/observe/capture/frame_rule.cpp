#include "observe/capture/frame_rule.hpp"

#include <dwarf.h>

#include <cstring>
#include <string_view>
#include <utility>
#include <vector>

#include "observe/runtime/key.hpp"

namespace gsig::observe {

struct TableBases {
  void* text;
  void* data;
  void* function;
};

// Exported by libgcc, and declared in none of its installed headers.
extern "C" const std::uint8_t* _Unwind_Find_FDE(void* address, TableBases* bases);

namespace {

using Base = FrameRule::Base;

constexpr std::uint64_t kRbp = 6;
constexpr std::uint64_t kRsp = 7;
constexpr std::uint64_t kRip = 16;
constexpr std::int32_t kSlot = -8;  // The unit of register offsets.

// One entry of .eh_frame.
class Reader {
 public:
  explicit Reader(const std::uint8_t* entry) : next_{entry} {
    const auto length = fixed<std::uint32_t>();
    end_ = next_ + length;
  }

  [[nodiscard]] bool at_end() const { return next_ >= end_; }
  [[nodiscard]] const std::uint8_t* position() const { return next_; }
  void skip(std::uint64_t size) { next_ += size; }

  template <typename T = std::uint8_t>
  T fixed() {
    T value;
    std::memcpy(&value, next_, sizeof value);
    skip(sizeof value);
    return value;
  }

  std::int32_t number() {
    std::uint64_t value = 0;
    for (unsigned shift = 0, byte = 0x80; (byte & 0x80) != 0; shift += 7) {
      byte = fixed();
      value |= std::uint64_t{byte & 0x7f} << shift;
    }
    return static_cast<std::int32_t>(value);
  }

  std::string_view string() {
    const std::string_view text = reinterpret_cast<const char*>(next_);
    skip(text.size() + 1);
    return text;
  }

 private:
  const std::uint8_t* next_;
  const std::uint8_t* end_ = nullptr;
};

class RuleMachine {
 public:
  explicit RuleMachine(std::uintptr_t offset) : wanted_{offset} {}

  // False at an instruction that compilers do not emit for ordinary functions.
  [[nodiscard]] bool run(Reader& program) {
    while (!program.at_end() && reached_ <= wanted_) {
      if (!step(program))
        return false;
    }
    return true;
  }

  [[nodiscard]] FrameRule rule() const {
    return rule_.return_address_at != 0 ? rule_ : FrameRule{.base = Base::outermost};
  }

 private:
  void set_base(std::uint64_t number) {
    rule_.base = number == kRsp   ? Base::stack_pointer
                 : number == kRbp ? Base::frame_pointer
                                  : Base::unusual;
  }

  // False if the rule has no room for the offset.
  [[nodiscard]] bool set_saved(std::uint64_t number, std::int32_t offset) {
    const auto store = [&]<typename Field>(Field& field) {
      field = static_cast<Field>(offset);
      return std::in_range<Field>(offset);
    };
    if (number == kRbp)
      return store(rule_.frame_pointer_at);
    return number != kRip || store(rule_.return_address_at);
  }

  bool step(Reader& program) {
    const std::uint8_t code = program.fixed();
    const unsigned operand = code & 0x3f;
    switch (code > operand ? code - operand : code) {
      case DW_CFA_nop:
        return true;
      case DW_CFA_advance_loc:
        reached_ += operand;
        return true;
      case DW_CFA_advance_loc1:
        reached_ += program.fixed();
        return true;
      case DW_CFA_advance_loc2:
        reached_ += program.fixed<std::uint16_t>();
        return true;
      case DW_CFA_advance_loc4:
        reached_ += program.fixed<std::uint32_t>();
        return true;
      case DW_CFA_offset:
        return set_saved(operand, program.number() * kSlot);
      case DW_CFA_restore:
        return operand != kRip && set_saved(operand, 0);
      case DW_CFA_undefined:
        return set_saved(program.number(), 0);
      case DW_CFA_def_cfa:
        set_base(program.number());
        [[fallthrough]];
      case DW_CFA_def_cfa_offset:
        rule_.size = program.number();
        return true;
      case DW_CFA_def_cfa_register:
        set_base(program.number());
        return true;
      case DW_CFA_remember_state:
        remembered_.push_back(rule_);
        return true;
      case DW_CFA_restore_state:
        if (remembered_.empty())
          return false;
        rule_ = remembered_.back();
        remembered_.pop_back();
        return true;
      case DW_CFA_GNU_args_size:
        program.number();
        return true;
      default:
        return false;
    }
  }

  std::uintptr_t wanted_;
  std::uintptr_t reached_ = 0;
  FrameRule rule_;
  std::vector<FrameRule> remembered_;
};

// Reads up to the instructions. True if the entry has the units and encodings of compiled code.
bool read_common_header(Reader& common) {
  common.skip(sizeof(std::uint32_t) + 1);  // The id and the version.
  const std::string_view augmentation = common.string();
  constexpr int kEncodedSlot = kSlot & 0x7f;
  if (!augmentation.starts_with('z') || !augmentation.ends_with('R') || common.number() != 1 ||
      common.number() != kEncodedSlot || common.fixed() != kRip)
    return false;
  common.skip(common.number() - 1);
  return common.fixed() == (DW_EH_PE_pcrel | DW_EH_PE_sdata4);
}

}  // namespace

FrameRule read_frame_rule(std::uintptr_t return_address) {
  const std::uintptr_t call = return_address - 1;
  TableBases bases{};
  const std::uint8_t* entry = _Unwind_Find_FDE(reinterpret_cast<void*>(call), &bases);
  if (entry == nullptr)
    return {.base = Base::outermost};

  Reader own{entry};
  const std::uint8_t* link = own.position();
  Reader common{link - own.fixed<std::uint32_t>()};
  if (!read_common_header(common))
    return {.base = Base::unusual};
  own.skip(2 * sizeof(std::uint32_t));  // The function's start and size.
  own.skip(own.number());

  RuleMachine machine{call - word(bases.function)};
  if (!machine.run(common) || !machine.run(own))
    return {.base = Base::unusual};
  return machine.rule();
}

}  // namespace gsig::observe
