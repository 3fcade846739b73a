#include "observe/heap/python_exit.hpp"

#include <utility>

#include "observe/heap/symbols.hpp"

namespace gsig::observe::heap {
namespace python_exit {
namespace {

struct Object;

struct Method {  // A PyMethodDef.
  const char* name;
  Object* (*function)(Object*, Object*);
  int flags;
  const char* documentation;
};
constexpr int kTakesNoArguments = 4;

void (*listener)() = nullptr;
int (*add_pending_call)(int (*)(void*), void*) = nullptr;
int (*is_initialized)() = nullptr;

Object* tell_listener(Object* /*self*/, Object* /*arguments*/) {
  listener();
  return find_symbol<Object*(const char*, ...)>("Py_BuildValue")("");
}

// The main thread runs it between two instructions, with the GIL.
int register_listener(void* /*data*/) {
  static constinit Method method{"gsignal_find_leaks", tell_listener, kTakesNoArguments, nullptr};
  Object* module = find_symbol<Object*(const char*)>("PyImport_ImportModule")("atexit");
  Object* function = find_symbol<Object*(Method*, Object*, Object*)>("PyCFunction_NewEx")(
      &method, nullptr, nullptr);
  Object* result = module != nullptr && function != nullptr
                       ? find_symbol<Object*(Object*, const char*, const char*, ...)>(
                             "PyObject_CallMethod")(module, "register", "O", function)
                       : nullptr;
  for (Object* object : {result, function, module}) {
    find_symbol<void(Object*)>("Py_DecRef")(object);
  }
  find_symbol<void()>("PyErr_Clear")();
  return 0;
}

}  // namespace
}  // namespace python_exit

void prepare_python_exit(void (*exiting)()) {
  using namespace python_exit;
  listener = exiting;
  is_initialized = find_symbol<int()>("Py_IsInitialized");
  add_pending_call = find_symbol<int(int (*)(void*), void*)>("Py_AddPendingCall");
  dlerror();  // The program is not to find ours.
}

void watch_python_exit() {
  using namespace python_exit;
  if (add_pending_call != nullptr && is_initialized != nullptr && is_initialized() != 0)
    std::exchange(add_pending_call, nullptr)(register_listener, nullptr);
}

}  // namespace gsig::observe::heap
