// The public copy of a handler's description.
#pragma once

#include <gsignal/gsignal.h>

#include "abi/additions/queued.hpp"
#include "handlers/description.hpp"

namespace gsig {

inline GsignalHandlerInfo make_info(const HandlerDescription& handler, GType instance_type,
                                    guint order) {
  return {
      .id = handler.id,
      .signal_id = handler.signal_id,
      .detail = handler.detail,
      .callback = handler.callback != nullptr ? handler.callback : queued_callback(handler.id),
      .data = handler.data,
      .block_count = handler.blocks,
      .order = order,
      .flags =
          static_cast<GConnectFlags>((handler.after ? G_CONNECT_AFTER : G_CONNECT_DEFAULT) |
                                     (handler.swapped ? G_CONNECT_SWAPPED : G_CONNECT_DEFAULT)),
      .instance = handler.instance,
      .instance_type = instance_type,
  };
}

}  // namespace gsig
