// The exported signal functions. Each is one jump through its slot in gsig_routes, so it passes on
// any argument list, variadic or not, and leaves no frame.
//
// A slot starts out leading to `resolve`, which keeps the argument registers, asks
// gsig_resolve(slot, return address) where to go, and goes there. startup.cpp fills in the slots.
//
// On other architectures nothing is exported, and calls bind to libgobject.

#include "host/architecture.h"
#include "host/function_list.h"

.macro begin_function name
  .type \name, %function
\name:
  .cfi_startproc
.endm

.macro end_function name
  .cfi_endproc
  .size \name, . - \name
.endm

#if GSIGNAL_KNOWN_ARCHITECTURE && defined(__x86_64__)

#include <cet.h>

.macro jump_through slot
  _CET_ENDBR
  jmp *\slot(%rip)
.endm

.macro resolve_slot slot
  _CET_ENDBR
  lea \slot(%rip), %r11
  jmp resolve
.endm

  .text
begin_function resolve
  // %rax holds the number of vector arguments of a variadic call.
  .irp register, rax, rdi, rsi, rdx, rcx, r8, r9
  push %\register
  .cfi_adjust_cfa_offset 8
  .endr
  sub $128, %rsp
  .cfi_adjust_cfa_offset 128
  .irp n, 0, 1, 2, 3, 4, 5, 6, 7
  movups %xmm\n, 16 * \n(%rsp)
  .endr

  mov %r11, %rdi
  mov 128 + 7 * 8(%rsp), %rsi
  call gsig_resolve
  mov %rax, %r11

  .irp n, 0, 1, 2, 3, 4, 5, 6, 7
  movups 16 * \n(%rsp), %xmm\n
  .endr
  add $128, %rsp
  .cfi_adjust_cfa_offset -128
  .irp register, r9, r8, rcx, rdx, rsi, rdi, rax
  pop %\register
  .cfi_adjust_cfa_offset -8
  .endr
  jmp *%r11
end_function resolve

#elif GSIGNAL_KNOWN_ARCHITECTURE && defined(__aarch64__)

#define BTI_C hint 34
#define PACIASP hint 25
#define AUTIASP hint 29

.macro jump_through slot
  BTI_C
  adrp x16, \slot
  add x16, x16, :lo12:\slot
  ldar x16, [x16]  // Acquire: pairs with the release that fills the slot.
  br x16
.endm

.macro resolve_slot slot
  BTI_C
  adrp x17, \slot
  add x17, x17, :lo12:\slot
  b resolve
.endm

.macro move_arguments instruction
  \instruction x0, x1, [sp, 16]
  \instruction x2, x3, [sp, 32]
  \instruction x4, x5, [sp, 48]
  \instruction x6, x7, [sp, 64]
  \instruction q0, q1, [sp, 80]
  \instruction q2, q3, [sp, 112]
  \instruction q4, q5, [sp, 144]
  \instruction q6, q7, [sp, 176]
.endm

  .text
  .p2align 2
begin_function resolve
  mov x16, x30
  PACIASP
  .cfi_negate_ra_state
  stp x29, x30, [sp, -208]!
  .cfi_def_cfa_offset 208
  .cfi_offset x29, -208
  .cfi_offset x30, -200
  mov x29, sp
  move_arguments stp

  mov x0, x17
  mov x1, x16
  bl gsig_resolve
  mov x16, x0

  move_arguments ldp
  ldp x29, x30, [sp], 208
  .cfi_restore x29
  .cfi_restore x30
  .cfi_def_cfa_offset 0
  AUTIASP
  .cfi_negate_ra_state
  br x16
end_function resolve

  // Without this note the linker would turn BTI and PAC off for the whole library.
  .section .note.gnu.property, "a"
  .p2align 3
  .word 4, 16, 5  // Name size, data size, NT_GNU_PROPERTY_TYPE_0
  .asciz "GNU"
  .word 0xc0000000, 4, 3, 0  // GNU_PROPERTY_AARCH64_FEATURE_1_AND: BTI and PAC

#endif

#if GSIGNAL_KNOWN_ARCHITECTURE

.macro stub name
  .text
  .p2align 4
  .globl \name
begin_function \name
  jump_through .Lslot_\name
.Lunresolved_\name:
  resolve_slot .Lslot_\name
end_function \name

  .data
.Lslot_\name:
  .quad .Lunresolved_\name
.endm

#else

.macro stub name
  .dc.a 0
.endm

#endif

  .data
  .p2align 6
  .globl gsig_routes
  .hidden gsig_routes
  .type gsig_routes, %object
gsig_routes:
#define STUB(name) stub name;
  GSIGNAL_FOR_EACH_FUNCTION(STUB)
  .size gsig_routes, . - gsig_routes
  .p2align 6  // Every call reads these cache lines, so nothing that is written may share them.

  .section .note.GNU-stack, "", %progbits
