#include "observe/interpose/next.hpp"

constinit gsig::observe::Hooks gsignal_hooks = {gsig::observe::stand_in_for_defaults,
                                                gsig::observe::restore_default};
