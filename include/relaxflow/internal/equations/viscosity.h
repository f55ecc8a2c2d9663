#pragma once

#include <relaxflow/internal/base/simd.h>
#include <relaxflow/parameters.h>

namespace relaxflow::internal
{
  /// Reads `Viscosity`, which all equations share.
  double
  read_viscosity(const Section &physics);

  /// The dynamic viscosity of a gas as a function of its temperature.
  struct ViscosityLaw
  {
    enum class Kind
    {
      constant,
      sutherland,
      power
    };

    static ViscosityLaw
    read(const Section &physics);

    template <typename Number>
    Number
    operator()(const Number &temperature) const
    {
      if (kind == Kind::constant) [[likely]]
        return Number(reference);
      const Number ratio = temperature * (1 / reference_temperature);
      if (kind == Kind::power)
        return reference * power(ratio);
      return (reference * (reference_temperature + sutherland_temperature)) * ratio * sqrt(ratio) /
             (temperature + sutherland_temperature);
    }

    double reference              = 0; ///< The viscosity at the reference temperature.
    Kind   kind                   = Kind::constant;
    double reference_temperature  = 1;
    double sutherland_temperature = 0;
    double exponent               = 0;

  private:
    // Out of line, as it is long, and a kernel would hold many copies.
    template <typename Number>
    [[nodiscard, gnu::noinline, gnu::pure]] Number
    power(const Number ratio) const
    {
      using std::exp;
      return exp(exponent * log(ratio));
    }
  };
} // namespace relaxflow::internal
