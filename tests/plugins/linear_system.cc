#include <relaxflow/system.h>

namespace
{
  using namespace relaxflow;

  /// w_t + A w_x = mu B w_xx + C w with eta = w . H w / 2, for any matrices, sound or not.
  template <int dim>
  class LinearSystem
  {
  public:
    static constexpr int n_components = 2;

    template <typename Number>
    using State = std::array<Number, 2>;

    static std::vector<std::string>
    names()
    {
      return {"p", "q"};
    }

    LinearSystem(const Section &physics, const double viscosity)
      : a(physics.reals({"A", "0, 1, 1, 0", "The Jacobian of the flux."}))
      , b(physics.reals({"B", "1, 0, 0, 1", "The viscous matrix."}))
      , c(physics.reals({"C", "0, 0, 0, 0", "The Jacobian of the source."}))
      , h(physics.reals({"H", "1, 0, 0, 1", "The Hessian of the entropy."}))
      , mu(viscosity)
    {
    }

    template <typename Number>
    State<Number>
    flux(const State<Number> &w, int /*d*/) const
    {
      return times(1, a, w);
    }

    template <typename Number>
    State<Number>
    viscous_flux(const State<Number> & /*w*/,
                 const std::array<State<Number>, dim> &gradient,
                 const int                             d) const
    {
      return times(mu, b, gradient[d]);
    }

    template <typename Number>
    State<Number>
    source(const State<Number> &w) const
    {
      return times(1, c, w);
    }

    template <typename Number>
    Number
    entropy(const State<Number> &w) const
    {
      const State<Number> half = times(0.5, h, w);
      return half[0] * w[0] + half[1] * w[1];
    }

  private:
    template <typename Number>
    static State<Number>
    times(const double factor, const std::vector<double> &matrix, const State<Number> &w)
    {
      return {factor * (matrix[0] * w[0] + matrix[1] * w[1]),
              factor * (matrix[2] * w[0] + matrix[3] * w[1])};
    }

    std::vector<double> a;
    std::vector<double> b;
    std::vector<double> c;
    std::vector<double> h;
    double              mu;
  };

  const SystemRegistration<LinearSystem, 1> registration("linear system", "Constant matrices.");
} // namespace
