#include <alloca.h>
#include <dlfcn.h>
#include <glib-object.h>
#include <gtest/gtest.h>
#include <unwind.h>

#include <csignal>
#include <cstdlib>
#include <thread>

#include "observe/capture/libraries.hpp"
#include "observe/capture/unwind.hpp"
#include "observe/runtime/key.hpp"
#include "scratch_file.hpp"
#include "tool/symbols/binary.hpp"

namespace gsig::observe::capture_test {
namespace {

using Frames = std::vector<std::pair<std::uintptr_t, std::uintptr_t>>;

Unwinder unwinder;
int comparisons = 0;

// Each walk starts somewhere in here, so the frames from its caller's on are the same.
[[gnu::noinline]] void compare_with_libgcc() {
  Frames expected;
  _Unwind_Backtrace(
      [](_Unwind_Context* context, void* frames) {
        if (_Unwind_GetIP(context) != 0)
          static_cast<Frames*>(frames)->emplace_back(_Unwind_GetIP(context),
                                                     _Unwind_GetCFA(context));
        return _URC_NO_REASON;
      },
      &expected);
  ASSERT_GT(expected.size(), 2U);
  expected.erase(expected.begin());

  for (int pass = 0; pass < 2; ++pass) {  // The second has its rules cached.
    std::array<StackFrame, 256> space{};
    Frames walked;
    for (const StackFrame& frame : unwinder.walk(space)) {
      if (!walked.empty() || frame.return_address == expected.front().first)
        walked.emplace_back(frame.return_address, frame.stack_pointer);
    }
    EXPECT_EQ(walked, expected);
  }
  ++comparisons;
}

class Unwinding : public testing::Test {
 protected:
  void SetUp() override { comparisons = 0; }
  void TearDown() override { EXPECT_GT(comparisons, 0); }
};

void recurse_with_dynamic_frames(int depth) {
  *static_cast<volatile char*>(alloca(depth * 40 + 1)) = 0;
  depth == 0 ? compare_with_libgcc() : recurse_with_dynamic_frames(depth - 1);
}

TEST_F(Unwinding, AgreesWithLibgccThroughFramesOfAnySize) { recurse_with_dynamic_frames(20); }

template <std::size_t size>
[[gnu::noinline]] void call_from_a_frame_of(void (*next)()) {
  std::array<volatile char, size> room{};
  next();
  room[0] = 1;
}

TEST_F(Unwinding, AgreesWhenAnotherStackHasEndedAtTheSamePosition) {
  call_from_a_frame_of<64>([] { call_from_a_frame_of<512>(compare_with_libgcc); });
  call_from_a_frame_of<512>([] { call_from_a_frame_of<64>(compare_with_libgcc); });
}

TEST_F(Unwinding, AgreesThroughOptimizedLibrariesWithoutFramePointers) {
  std::array numbers{3, 1, 2, 5, 4};
  std::qsort(numbers.data(), numbers.size(), sizeof(int), [](const void*, const void*) {
    compare_with_libgcc();
    return 0;
  });
  // Through a main loop, a closure, and libffi's assembly.
  GClosure* closure = g_cclosure_new(compare_with_libgcc, nullptr, nullptr);
  g_closure_set_marshal(closure, g_cclosure_marshal_generic);
  g_idle_add_once(
      [](gpointer invoked) {
        GValue instance = G_VALUE_INIT;
        g_value_init(&instance, G_TYPE_POINTER);
        g_closure_invoke(static_cast<GClosure*>(invoked), nullptr, 1, &instance, nullptr);
      },
      closure);
  g_main_context_iteration(nullptr, FALSE);
  g_closure_sink(closure);
}

TEST_F(Unwinding, AgreesOnAnotherThread) { std::thread{compare_with_libgcc}.join(); }

TEST_F(Unwinding, AgreesInTheHandlerOfAPosixSignal) {
  // NOLINTNEXTLINE(bugprone-signal-handler): the signal is raised here, at a safe point.
  std::signal(SIGUSR1, [](int) { compare_with_libgcc(); });
  std::raise(SIGUSR1);
  std::signal(SIGUSR1, SIG_DFL);
}

TEST(Unwinder, StopsWhenItsSpaceIsFull) {
  std::array<StackFrame, 3> space{};
  EXPECT_EQ(unwinder.walk(space).size(), 3U);
}

TEST(Libraries, AnAddressLeadsBackToItsFunctionByBuildIdAndOffset) {
  const auto file = scratch_file(1 << 20);
  Libraries libraries{*file};
  ASSERT_NE(libraries.update(), Libraries::Change::none);
  EXPECT_EQ(libraries.update(), Libraries::Change::none);
  EXPECT_FALSE(libraries.locate(word(&libraries)).library);

  const record::Code code = libraries.locate(word(dlsym(RTLD_DEFAULT, "g_main_loop_run")));
  ASSERT_TRUE(code.library);
  tool::Library library;
  library.path = file->text(file->at(code.library)->path);
  library.build_id = tool::build_id_text(file->text(file->at(code.library)->build_id));
  const tool::Binary binary{library, {}};
  ASSERT_NE(binary.symbol_at(code.offset), nullptr);
  EXPECT_STREQ(binary.symbol_at(code.offset)->name, "g_main_loop_run");

  library.build_id = "0123";
  EXPECT_EQ(tool::Binary(library, {}).knowledge(), tool::Knowledge::nothing);
}

}  // namespace
}  // namespace gsig::observe::capture_test
