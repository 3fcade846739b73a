// Opens any bytes as the data of a recording, and makes every report of it.
#pragma once

#include <string_view>

// False if they are refused.
bool report_on_payload(std::string_view payload);
