// Typed signals for C++20, over any GObject. Header-only; this is the header to include.
//
// A signal's types are known only at run time, so a C++ signature is checked against them once,
// when it is connected or looked up. A failed check logs a critical that shows both and changes
// nothing. Nothing here throws but std::bad_alloc and what copying a callable throws.
//
// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#if __cplusplus < 202002L
#error "<gsignal/gsignal.hpp> needs C++20"
#endif

#include <gsignal/gsignal.h>
#include <gsignal/cxx/connect.hpp>
#include <gsignal/cxx/connection.hpp>
#include <gsignal/cxx/connection_group.hpp>
#include <gsignal/cxx/mark.hpp>
#include <gsignal/cxx/spy.hpp>
#include <gsignal/cxx/typed_signal.hpp>
#include <gsignal/cxx/types.hpp>
#include <gsignal/cxx/waiting_connection.hpp>
