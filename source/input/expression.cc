#include <relaxflow/errors.h>
#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/input/parsed_expression.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace relaxflow
{
  namespace
  {
    std::string
    describe(const mu::ParserError &error)
    {
      const std::string function = "the function " + internal::in_quotes(error.GetToken());
      if (error.GetCode() == mu::ecTOO_MANY_PARAMS)
        return function + " has too many arguments. Is there a decimal comma?";
      if (error.GetCode() == mu::ecTOO_FEW_PARAMS)
        return function + " has too few arguments.";
      return "the expression is not valid: " + error.GetMsg() + ".";
    }
  } // namespace

  Expression::Implementation::Implementation(const std::vector<internal::Formula> &formulas,
                                             const std::vector<std::string>       &variables)
    : arguments(std::max<std::size_t>(variables.size(), 4))
  {
    for (const internal::Formula &formula : formulas)
      {
        components.push_back(parse(formula, variables));
        variables_used.insert(formula.variables.begin(), formula.variables.end());
      }
  }

  Expression::Implementation::Implementation(internal::SuppliedFunction function,
                                             const unsigned int         n_components)
    : supplied(std::move(function))
    , supplied_values(n_components)
    , arguments(4, std::numeric_limits<double>::quiet_NaN())
    , components(n_components)
    , variables_used{"x", "y", "z", "t"}
  {
  }

  double
  Expression::Implementation::call(const std::span<const double> variables,
                                   const unsigned int            component)
  {
    std::array<double, 4> where{};
    std::ranges::copy(variables, where.begin());

    // The components are asked for in turn, and one call finds them all.
    if (component == 0 || !std::ranges::equal(where, arguments))
      {
        supplied({where[0], where[1], where[2]}, where[3], supplied_values);
        std::ranges::copy(where, arguments.begin());
      }
    return supplied_values[component];
  }

  Expression::Implementation::Component
  Expression::Implementation::parse(const internal::Formula        &formula,
                                    const std::vector<std::string> &variables)
  {
    Component         component;
    const char *const last  = formula.text.data() + formula.text.size();
    const auto [end, error] = std::from_chars(formula.text.data(), last, component.value);
    if (formula.variables.empty() && error == std::errc() && end == last)
      return component;

    try
      {
        component.parser = std::make_unique<mu::Parser>();
        internal::define_functions(*component.parser);
        for (std::size_t i = 0; i < variables.size(); ++i)
          component.parser->DefineVar(variables[i], &arguments[i]);
        component.parser->SetExpr(formula.text);
        component.value = component.parser->Eval(); // Only this finds the errors.
      }
    catch (const mu::ParserError &failure)
      {
        throw InputError(describe(failure));
      }

    if (formula.variables.empty())
      {
        if (!std::isfinite(component.value))
          throw InputError("the value is not finite.");
        component.parser.reset();
      }
    return component;
  }

  Expression::Expression(std::shared_ptr<Implementation> implementation)
    : implementation(std::move(implementation))
  {
  }

  bool
  Expression::empty() const
  {
    return implementation == nullptr;
  }

  unsigned int
  Expression::n_components() const
  {
    return empty() ? 0 : implementation->components.size();
  }

  bool
  Expression::depends_on(const std::string &variable) const
  {
    return !empty() && implementation->variables_used.contains(variable);
  }

  double
  Expression::operator()(const Point &point, const double time, const unsigned int component) const
  {
    return evaluate(std::array{point[0], point[1], point[2], time}, component);
  }

  double
  Expression::evaluate(const std::span<const double> variables, const unsigned int component) const
  {
    if (component >= n_components() || variables.size() > implementation->arguments.size())
      throw std::out_of_range("An expression was asked for a component that it does not have, "
                              "or given too many variables.");
    if (implementation->supplied)
      return implementation->call(variables, component);

    const Implementation::Component &formula = implementation->components[component];
    if (!formula.parser)
      return formula.value;
    for (std::size_t i = 0; i < variables.size(); ++i)
      implementation->arguments[i] = variables[i];
    return formula.parser->Eval();
  }

  namespace internal
  {
    Expression
    compile(const std::vector<Formula> &components, const std::vector<std::string> &variables)
    {
      return Expression(std::make_shared<Expression::Implementation>(components, variables));
    }

    Expression
    as_expression(SuppliedFunction function, const unsigned int n_components)
    {
      return Expression(
        std::make_shared<Expression::Implementation>(std::move(function), n_components));
    }

    double
    evaluate_constant(const std::string_view text, const Constants &constants)
    {
      return compile({translate(text, {}, constants)}, {}).evaluate({});
    }
  } // namespace internal
} // namespace relaxflow
