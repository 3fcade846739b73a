// The parts of src/host, in a process that never attaches.
#include <dlfcn.h>
#include <gtest/gtest.h>
#include <sys/auxv.h>
#include <sys/mman.h>

#include <cstdint>
#include <cstring>
#include <string>

#include "host/attach.hpp"
#include "host/facts.hpp"
#include "host/jump.hpp"
#include "host/probe.hpp"

extern "C" void g_signal_from_the_future();

namespace gsig::host {
namespace {

Library the_host() { return Library::find(kHostSoname).value(); }

Library future_host() {
  g_signal_from_the_future();  // So that the linker keeps the library.
  return Library::find("libfuture.so").value();
}

TEST(Library, IsNotFoundUnlessLoaded) { EXPECT_FALSE(Library::find("libgobject-2.0.so")); }

TEST(Library, HasTheAddressesThatTheLoaderGives) {
  const Library host = the_host();
  void* handle = dlopen(kHostSoname, RTLD_NOW | RTLD_NOLOAD);
  for (std::size_t i = 0; i < kFunctionCount; ++i) {
    EXPECT_EQ(host.functions.addresses[i], dlsym(handle, kFunctionNames[i])) << kFunctionNames[i];
    EXPECT_TRUE(host.image.contains(host.functions.addresses[i]));
  }
  EXPECT_FALSE(host.image.contains(&host));
  EXPECT_EQ(host.unknown_function, nullptr);
}

TEST(Library, NoticesASignalFunctionThatIsNotInTheList) {
  EXPECT_STREQ(future_host().unknown_function, "g_signal_from_the_future");
}

TEST(Probe, FindsTheFlagsThatConnectingSets) {
  ASSERT_TRUE(probe());
  EXPECT_EQ(ObjectLayout::kFlagsOffset, 12U);
  EXPECT_EQ(facts.object.has_handler, 2U);
  EXPECT_EQ(facts.object.has_notify_handler, 4U);
}

TEST(Probe, FindsWhereAClosureKeepsItsMetaMarshalData) {
  ASSERT_TRUE(probe());
  int data = 0;
  GClosure* closure = g_closure_new_simple(sizeof(GClosure), nullptr);
  g_closure_set_meta_marshal(closure, &data, g_cclosure_marshal_generic);
  const auto word = [closure](std::ptrdiff_t offset) {
    return *reinterpret_cast<void**>(reinterpret_cast<std::byte*>(closure) + offset);
  };
  EXPECT_EQ(word(facts.closure.meta_marshal), reinterpret_cast<void*>(g_cclosure_marshal_generic));
  EXPECT_EQ(word(facts.closure.meta_marshal_data), &data);
  EXPECT_EQ(word(facts.closure.va_marshal), nullptr);
  g_closure_sink(closure);
}

TEST(Quirks, BeginWithTheDevelopmentSeries) {
  EXPECT_EQ(Quirks::of_version(74).misuse_level, G_LOG_LEVEL_WARNING);
  EXPECT_EQ(Quirks::of_version(75).misuse_level, G_LOG_LEVEL_CRITICAL);
  EXPECT_FALSE(Quirks::of_version(76).matches_by_id_alone);
  EXPECT_TRUE(Quirks::of_version(77).matches_by_id_alone);
  EXPECT_FALSE(Quirks::of_version(76).snapshots_hooks);
  EXPECT_TRUE(Quirks::of_version(77).snapshots_hooks);
  EXPECT_FALSE(Quirks::of_version(84).prints_mask_with_cast);
  EXPECT_TRUE(Quirks::of_version(85).prints_mask_with_cast);
}

std::string reason_for_refusing(const Library& host) {
  return attach(host, {host.functions, [] { FAIL() << "the engine was started"; }, [] {}}).reason();
}

TEST(Attach, RefusesAHostWithAnUnknownFunction) {
  Library host = the_host();
  host.unknown_function = "g_signal_from_the_future";
  EXPECT_EQ(reason_for_refusing(host),
            "libgobject has a signal function that libgsignal lacks, g_signal_from_the_future");
}

TEST(Attach, RefusesAHostThatLacksAFunction) {
  Library host = the_host();
  host.functions.addresses[0] = nullptr;
  EXPECT_EQ(reason_for_refusing(host), "libgobject lacks g_clear_signal_handler");
}

TEST(Attach, RefusesAFunctionShorterThanItsJump) {
  Library host = the_host();
  host.sizes[0] = 3;
  EXPECT_EQ(reason_for_refusing(host),
            "libgobject's g_clear_signal_handler is too short to hold a jump");
}

TEST(Attach, RefusesALibraryThatIsNotTheProgramsGObject) {
  const std::string reason = reason_for_refusing(future_host());
  EXPECT_TRUE(reason.starts_with("the program has a GObject other than")) << reason;
}

#ifdef __x86_64__
constexpr std::uint32_t kLandingPad = 0xfa1e0ff3;  // endbr64
constexpr std::uint32_t kFirstInstructions[] = {kLandingPad};
constexpr std::uint32_t kReturnInstruction = 0xc3;
constexpr std::size_t kDirectJumpSize = 5;
int guarded() { return 0; }
#else
constexpr std::uint32_t kLandingPad = 0xd503245f;                          // bti c
constexpr std::uint32_t kFirstInstructions[] = {kLandingPad, 0xd503233f};  // and paciasp
constexpr std::uint32_t kReturnInstruction = 0xd65f03c0;
constexpr std::size_t kDirectJumpSize = 4;
int guarded() { return (getauxval(AT_HWCAP2) & HWCAP2_BTI) != 0 ? PROT_BTI : 0; }
#endif

TEST(Image, CodeIsGuardedIfItWasBuiltWithLandingPads) {
#ifdef __ARM_FEATURE_BTI_DEFAULT
  EXPECT_EQ(future_host().image.code_protection(), PROT_READ | PROT_EXEC | guarded());
#else
  EXPECT_EQ(future_host().image.code_protection(), PROT_READ | PROT_EXEC);
#endif
}

// Two pages of code, further apart than any direct jump reaches.
class Jump : public testing::Test {
 protected:
  static constexpr std::size_t kFar = std::size_t{1} << 32;
  static constexpr std::size_t kPage = 1 << 16;

  ~Jump() override { munmap(entry, kFar + kPage); }

  static void place(std::byte* where, std::uint32_t instruction, int protection = 0) {
    ASSERT_EQ(mprotect(where, kPage, PROT_READ | PROT_WRITE | PROT_EXEC | protection), 0);
    Code code;
    code.append(instruction);
    overwrite(where, code);
  }

  static double add(int first, double second) { return first + second; }

  // Goes from `entry` through `relay` to add(), and returns the size of the first jump.
  std::size_t call_through(std::byte* relay) {
    place(relay, kLandingPad, guarded());
    overwrite(relay, jump(relay, reinterpret_cast<void*>(add)));
    const Code code = jump(entry, relay);
    overwrite(entry, code);
    EXPECT_EQ(reinterpret_cast<decltype(&add)>(entry)(1, 0.5), 1.5);
    return code.size();
  }

  std::byte* const entry = static_cast<std::byte*>(
      mmap(nullptr, kFar + kPage, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0));
};

TEST_F(Jump, ToANearTargetIsDirectAndReplacesCodeThatHasAlreadyRun) {
  place(entry, kReturnInstruction);
  reinterpret_cast<void (*)()>(entry)();
  EXPECT_EQ(call_through(entry + kPage), kDirectJumpSize);
}

TEST_F(Jump, ReachesAFarTarget) {
  place(entry, kReturnInstruction);
  EXPECT_GT(call_through(entry + kFar), kDirectJumpSize);
}

TEST_F(Jump, KeepsALandingPad) {
  for (const std::uint32_t first : kFirstInstructions) {
    for (const std::size_t distance : {kPage, kFar}) {
      place(entry, first, guarded());
      call_through(entry + distance);
      EXPECT_EQ(std::memcmp(entry, &kLandingPad, sizeof kLandingPad), 0);
    }
  }
}

}  // namespace
}  // namespace gsig::host
