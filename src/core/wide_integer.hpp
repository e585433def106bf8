// 128-bit integers, for sums of weights that must not overflow.
#pragma once

namespace matchstream {

__extension__ using Int128 = __int128;
__extension__ using UInt128 = unsigned __int128;

}  // namespace matchstream
