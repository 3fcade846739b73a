#include "tool/symbols/layout.hpp"

#include <dwarf.h>

#include <algorithm>
#include <utility>

namespace gsig::tool {
namespace layout {
namespace {

using Binding = HandlerType::Binding;
using Role = record::Capture::Role;

constexpr int kDeepestMember = 16;

// Whose class a member belongs to.
enum class Within { binding, users_callable, captured_value };

struct Member {
  std::string_view name;
  Dwarf_Die type;
  std::uint64_t offset;
};

std::optional<std::uint64_t> number_in(Dwarf_Die entry, unsigned kind) {
  Dwarf_Attribute attribute;
  Dwarf_Word number = 0;
  return dwarf_formudata(dwarf_attr(&entry, kind, &attribute), &number) == 0 ? std::optional{number}
                                                                             : std::nullopt;
}

bool is_pointer(Dwarf_Die type) {
  return dwarf_tag(&type) == DW_TAG_pointer_type || dwarf_tag(&type) == DW_TAG_reference_type;
}

bool is_method_pointer(Dwarf_Die type) {
  std::optional<Dwarf_Die> target = bare_type_of(type);
  const std::vector<Dwarf_Die> parts = children_of(type);
  return dwarf_tag(&type) == DW_TAG_ptr_to_member_type
             ? target && dwarf_tag(&*target) == DW_TAG_subroutine_type
             : !parts.empty() && plain_name_of(parts.front()) == "__pfn";
}

std::string_view name_of_target(Dwarf_Die pointer) {
  const std::optional<Dwarf_Die> target = bare_type_of(pointer);
  return target ? plain_name_of(*target) : "";
}

// With its bases. Nothing if its members do not describe it, as with bit fields and Rust's enums.
std::optional<std::vector<Member>> members_of(Dwarf_Die type) {
  if (!is_class(type) || dwarf_hasattr(&type, DW_AT_declaration) != 0)
    return std::nullopt;
  std::vector<Member> members;
  for (Dwarf_Die& child : children_of(type)) {
    const int tag = dwarf_tag(&child);
    if (tag == DW_TAG_variant_part)
      return std::nullopt;
    if ((tag != DW_TAG_member && tag != DW_TAG_inheritance) ||
        dwarf_hasattr(&child, DW_AT_declaration) != 0)
      continue;
    const std::optional<Dwarf_Die> member_type = bare_type_of(child);
    const std::optional<std::uint64_t> offset = number_in(child, DW_AT_data_member_location);
    if (!member_type || !offset || dwarf_hasattr(&child, DW_AT_bit_size) != 0)
      return std::nullopt;
    members.push_back({plain_name_of(child), *member_type, *offset});
  }
  return members;
}

class Builder {
 public:
  explicit Builder(Binding binding) : binding_{binding} { layout_.is_whole = true; }

  void add(const Member& member, Within within, int depth = 0) {
    if (is_method_pointer(member.type)) {
      add_leaf(member, 2 * sizeof(void*), within == Within::binding ? Role::method : Role::value);
    } else if (is_pointer(member.type)) {
      add_pointer(member, within);
    } else if (const auto parts = depth < kDeepestMember ? members_of(member.type) : std::nullopt) {
      add_parts(member, *parts, within, depth);
    } else {
      Dwarf_Die type = member.type;
      Dwarf_Word size = 0;
      add_leaf(member, dwarf_aggregate_size(&type, &size) == 0 ? size : UINT16_MAX, Role::value);
    }
  }

  [[nodiscard]] record::Layout finish(bool may_have_receiver) {
    const std::vector<std::size_t>& candidates = !receivers_.empty()     ? receivers_
                                                 : pointers_.size() == 1 ? pointers_
                                                                         : references_;
    if (may_have_receiver && !candidates.empty())
      layout_.captures[candidates.front()].role = Role::receiver;
    return layout_;
  }

 private:
  // These differ from handler to handler, and say nothing of what it does.
  [[nodiscard]] bool is_bookkeeping(const Member& part, const std::vector<Member>& parts) const {
    const std::string_view type = plain_name_of(part.type);
    switch (binding_) {
      case Binding::sigc:  // A receiver that is a sigc::trackable is held by two references.
        return part.name == "visited" && parts.size() == 2;
      case Binding::gsignal_hpp:
        return part.name == "handlers_share_" || (part.name.empty() && type == "Link");
      default:
        return part.name == "_ref_count_";
    }
  }

  void add_parts(const Member& whole, const std::vector<Member>& parts, Within within, int depth) {
    const bool is_cxx = binding_ == Binding::sigc || binding_ == Binding::gsignal_hpp;
    Within inner = within == Within::binding ? Within::binding : Within::captured_value;
    if (within == Within::binding && is_cxx && is_users_class(whole.type))
      inner = has_callee_ ? Within::captured_value : Within::users_callable;
    // What sigc::bind() adds comes after the function.
    if (within == Within::binding && whole.name == "visited_" &&
        !plain_name_of(whole.type).starts_with("limit_reference"))
      inner = Within::captured_value;
    has_callee_ = has_callee_ || inner == Within::users_callable;
    for (Member part : parts) {
      if (inner == Within::binding && is_bookkeeping(part, parts))
        continue;
      // The first argument of std::bind() counts as one of sigc::bind() does.
      if (inner == Within::binding && plain_name_of(whole.type).starts_with("_Head_base<0"))
        part.name = "visited_";
      // Our own header keeps the callable in a union of one.
      if (std::vector<Dwarf_Die> only = children_of(part.type);
          binding_ == Binding::gsignal_hpp && dwarf_tag(&part.type) == DW_TAG_union_type) {
        for (Dwarf_Die& child : only) {
          if (plain_name_of(child) == "callable_")
            part = {"callable_", bare_type_of(child).value_or(part.type), part.offset};
        }
      }
      add({part.name, part.type, whole.offset + part.offset}, inner, depth + 1);
    }
  }

  void add_pointer(const Member& member, Within within) {
    // GCC puts two underscores before the name of a capture.
    const std::string_view name = member.name.substr(member.name.starts_with("__") ? 2 : 0);
    const bool is_bindings = within == Within::binding;
    Role role = Role::value;
    if (is_bindings && binding_ != Binding::vala && (name == "func_ptr_" || name == "callable_"))
      role = binding_ != Binding::rust ? Role::function : Role::value;
    else if (binding_ == Binding::vala && is_bindings && name_of_target(member.type) == "char")
      role = Role::text;
    // Rust describes a function that is known by its type as a pointer of no size.
    const std::size_t index = layout_.count;
    if (!add_leaf(member, number_in(member.type, DW_AT_byte_size).value_or(sizeof(void*)), role))
      return;

    if (binding_ == Binding::rust) {
      if (name_of_target(member.type) == "GObject")
        pointers_.push_back(index);
    } else if (binding_ == Binding::vala) {
      if (is_bindings && name == "self")
        receivers_.push_back(index);
    } else if (is_bindings ? name == "receiver" || name == "visited" || name == "invoked"
                           : within == Within::users_callable && name == "this") {
      receivers_.push_back(index);
    } else if (is_bindings ? name == "visited_" : within == Within::users_callable) {
      // Only a plain pointer: a smart one keeps its object alive, or knows when it has died.
      pointers_.push_back(index);
      if (Dwarf_Die type = member.type; dwarf_tag(&type) == DW_TAG_reference_type)
        references_.push_back(index);
    }
  }

  bool add_leaf(const Member& member, std::uint64_t size, Role role) {
    if (size == 0)
      return false;
    if (layout_.count == layout_.captures.size() || size > record::Layout::kLargest ||
        member.offset > record::Layout::kLargest - size) {
      layout_.is_whole = false;
      return false;
    }
    if ((role == Role::function || role == Role::method) && std::exchange(has_callee_, true))
      role = Role::value;
    const auto& capture = layout_.captures[layout_.count++] = {
        static_cast<std::uint16_t>(member.offset), static_cast<std::uint16_t>(size), role};
    layout_.size = std::max<std::uint16_t>(layout_.size, capture.offset + capture.size);
    return true;
  }

  Binding binding_;
  record::Layout layout_;
  bool has_callee_ = false;
  std::vector<std::size_t> receivers_;  // By their index among the captures.
  std::vector<std::size_t> pointers_;
  std::vector<std::size_t> references_;  // Those of the pointers that a lambda has captured with &.
};

std::optional<Dwarf_Die> first_template_argument(Dwarf_Die type) {
  for (Dwarf_Die& child : children_of(type)) {
    if (dwarf_tag(&child) == DW_TAG_template_type_parameter)
      return bare_type_of(child);
  }
  return std::nullopt;
}

record::Layout layout_of_slot(Dwarf_Die slot_rep) {
  for (const Member& member : members_of(slot_rep).value_or(std::vector<Member>{})) {
    if (member.name != "functor_")
      continue;
    // libsigc++ 3 keeps the functor in a block of its own.
    const bool is_boxed = plain_name_of(member.type).starts_with("unique_ptr<");
    const auto functor = is_boxed ? first_template_argument(member.type) : member.type;
    if (!functor)
      break;
    Builder builder{Binding::sigc};
    builder.add({{}, *functor, is_boxed ? 0 : member.offset}, Within::binding);
    record::Layout layout = builder.finish(true);
    layout.pointer_offset = is_boxed ? static_cast<std::uint16_t>(member.offset) : 0;
    return layout;
  }
  return {};
}

}  // namespace
}  // namespace layout

record::Layout layout_of(const HandlerType& handler) {
  using namespace layout;
  if (handler.binding == Binding::sigc)
    return layout_of_slot(handler.type);
  Builder builder{handler.binding};
  builder.add({{}, handler.type, 0}, Within::binding);
  // One with Options is called after its owner has died, and then does nothing. Its method is
  // virtual only rarely, and then goes unnamed.
  return builder.finish(!plain_name_of(handler.type).starts_with("ManagedSlot<"));
}

}  // namespace gsig::tool
