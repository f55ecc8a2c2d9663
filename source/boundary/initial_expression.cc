#include <relaxflow/initial_state.h>
#include <relaxflow/plugins.h>

namespace relaxflow::internal
{
  namespace
  {
    class InitialExpression : public InitialState
    {
    public:
      InitialExpression(const Section &section, const Equation &equation)
        : expression(section.expression(
            {"Values", "",
             "The primitive variables in x, y and z, separated by semicolons: for a gas, the "
             "density, the velocity components and the pressure."},
            equation.n_components()))
      {
        section.require(!expression.empty(), "Values", "the initial state needs Values");
      }

      void
      evaluate(const Point &point, const std::span<double> values) const override
      {
        for (unsigned int i = 0; i < values.size(); ++i)
          values[i] = expression(point, 0, i);
      }

    private:
      Expression expression;
    };

    const Registration<InitialState, InitialExpression>
      registration("expression", "A formula for each primitive variable.");
  } // namespace
} // namespace relaxflow::internal
