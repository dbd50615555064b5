#pragma once

// A plane rotation as three rounded shears (Britanak and Rao, 9.3.2):
//
//   [cos -sin]   [1 -t] [1 0] [1 -t]
//   [sin  cos] = [0  1] [s 1] [0  1],   t = tan(angle / 2), s = sin(angle).
//
// Each shear adds a function of one value to the other, so subtracting the same undoes it.

#include "filterbank/integer/fixed_point.h"
#include "windows/portable_math.h"

namespace lapwing::integer {

struct Shears {
  Fixed tangent = 0;
  Fixed sine = 0;

  /// For an angle in radians, between -pi/2 and pi/2.
  static Shears of(double angle) { return of({portable::cos(angle), portable::sin(angle)}); }
  static Shears of(portable::UnitVector turn) {
    return {to_fixed(turn.sine / (1 + turn.cosine)), to_fixed(turn.sine)};
  }

  void rotate(Sample& x, Sample& y) const {
    x -= round_product(y, tangent);
    y += round_product(x, sine);
    x -= round_product(y, tangent);
  }

  void unrotate(Sample& x, Sample& y) const {
    x += round_product(y, tangent);
    y -= round_product(x, sine);
    x += round_product(y, tangent);
  }
};

}  // namespace lapwing::integer
