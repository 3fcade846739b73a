#include "observe/interpose/next.hpp"

constinit gsig::observe::Hooks gsignal_hooks{};
