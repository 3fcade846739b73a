#include "host/attach.hpp"

#include "host/architecture.h"
#include "host/probe.hpp"
#include "host/redirection.hpp"
#include "host/self_test.hpp"

namespace gsig::host {
namespace {

Outcome check_functions(const Library& host) {
  if (GSIGNAL_KNOWN_ARCHITECTURE == 0)
    return Outcome::refusal("libgsignal attaches only on x86-64 and aarch64");
  // The name of a fundamental type is a constant of the library that implements it.
  if (!host.image.contains(g_type_name(G_TYPE_OBJECT)))
    return Outcome::refusal("the program has a GObject other than %s", host.image.path());
  if (host.unknown_function != nullptr)
    return Outcome::refusal("libgobject has a signal function that libgsignal lacks, %s",
                            host.unknown_function);
  for (std::size_t i = 0; i < kFunctionCount; ++i) {
    if (host.functions.addresses[i] == nullptr)
      return Outcome::refusal("libgobject lacks %s", kFunctionNames[i]);
  }
  return Outcome::success();
}

// The code stays writable until the engine has passed, so that nothing can prevent the undo.
Outcome test_or_undo(const Library& host, const Redirection& redirection, const Engine& engine) {
  SelfTest test{engine.functions};
  Outcome outcome = test.run();
  if (outcome)
    outcome = redirection.protect();
  if (!outcome) {
    redirection.undo();
    test.hand_signals_to(host);
  }
  return outcome;
}

Outcome take_over(const Library& host, Redirection& redirection, const Engine& engine) {
  if (const Outcome untouched = redirection.compare_with_file(); !untouched)
    return untouched;
  if (const Outcome unused = probe_unused(host); !unused)
    return unused;
  engine.start();
  if (const Outcome applied = redirection.apply(); !applied) {
    redirection.undo();
    return applied;
  }
  const Outcome tested = test_or_undo(host, redirection, engine);
  if (tested)
    engine.forget_self_test();
  return tested;
}

}  // namespace

Outcome attach(const Library& host, const Engine& engine) {
  if (const Outcome known = check_functions(host); !known)
    return known;
  Redirection redirection{host, engine.functions};
  if (const Outcome fits = redirection.check(); !fits)
    return fits;
  if (const Outcome writable = redirection.unprotect(); !writable)
    return writable;

  const Outcome outcome = take_over(host, redirection, engine);
  if (!outcome)
    static_cast<void>(redirection.protect());  // The first reason is the one to report.
  return outcome;
}

}  // namespace gsig::host
