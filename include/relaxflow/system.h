#pragma once

#include <relaxflow/internal/sweep/system_equation.h>
#include <relaxflow/parameters.h>
#include <relaxflow/plugins.h>

#include <array>

namespace relaxflow
{
  /// Offers the system w_t + div f(w) = div G(w, grad w) to case files as an `Equation`.
  /// Define one at namespace scope, with the dimensions to compile it for, or none for all:
  /// @code
  /// const SystemRegistration<ShallowWater, 1, 2> registration("shallow water", "A thin layer.");
  /// @endcode
  ///
  /// `System<dim>` is a class with the members below. `State<Number>` stands for
  /// `std::array<Number, n_components>`, and each function of a state is a template on
  /// `Number`, which is a SIMD batch or one of Sacado's numbers with derivatives. So call
  /// `sqrt`, `pow`, `exp`, `log`, `abs`, `min` and `max` without `std::`, do not branch on a
  /// value, and declare results as `Number` and never as `auto`.
  /// @code
  /// static constexpr int n_components;
  /// static std::vector<std::string> names();             // Of the conserved variables w.
  /// System(const Section &physics, double viscosity);    // Reads its own parameters.
  ///
  /// State<Number> flux(const State<Number> &w, int d) const;  // f along axis d.
  /// State<Number> viscous_flux(const State<Number> &w,        // G along axis d: linear in the
  ///                            const std::array<State<Number>, dim> &gradient, // gradient of w.
  ///                            int d) const;
  /// Number entropy(const State<Number> &w) const;             // The convex entropy eta.
  /// @endcode
  ///
  /// The library derives the rest. These members are optional:
  /// @code
  /// // The first of dim components that form a vector, which walls stop and mirrors reflect.
  /// static constexpr int vector_component;
  ///
  /// // What the scheme must keep above zero. The states with all positive must be a convex set.
  /// std::array<Number, k> positive_quantities(const State<Number> &w) const;
  ///
  /// // A source on the right-hand side. Leave out t, or x and t, if it does not depend on them.
  /// State<Number> source(const State<Number> &w, const std::array<Number, dim> &x, double t)
  /// const;
  ///
  /// // Other variables q, for case files, outputs and the limiter. Give all three.
  /// static std::vector<std::string> primitive_names();
  /// State<Number> primitive(const State<Number> &w) const;
  /// State<Number> conserved(const State<Number> &q) const;
  ///
  /// // Closed forms, for speed. With G = B grad w: bounds, over all unit normals n, of the
  /// // eigenvalues of f'(w) . n and of B_nn; and the rows of K^(1/2) and then of K^(-1/2),
  /// // for K = a^2 I + B_nn / epsilon.
  /// Number wave_speed(const State<Number> &w) const;
  /// Number diffusivity(const State<Number> &w) const;
  /// std::array<std::array<State<Number>, n_components>, 2>
  /// square_roots(const State<Number> &w, const std::array<Number, dim> &n,
  ///              double a, const Number &epsilon) const;
  /// @endcode
  template <template <int> typename System, int... dimensions>
  class SystemRegistration
  {
    static_assert(((dimensions >= 1 && dimensions <= 3) && ...), "A dimension is 1, 2 or 3.");

  public:
    /// Registers the system under @p name.
    SystemRegistration(const char *name, const char *description) noexcept
    {
      internal::register_plugin(
        typeid(Equation), name, description, [](const Section &physics, const Equation *) {
          if constexpr (sizeof...(dimensions) == 0)
            return internal::make_system_equation<System, 1, 2, 3>(physics);
          else
            return internal::make_system_equation<System, dimensions...>(physics);
        });
    }
  };
} // namespace relaxflow
