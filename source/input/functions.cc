#include <relaxflow/internal/input/formula.h>
#include <relaxflow/internal/input/functions.h>

#include <bit>
#include <cmath>
#include <random>

namespace relaxflow::internal
{
  namespace
  {
    /// Uniform in [0, 1), and the same for the same arguments.
    double
    noise(const double *arguments, const int n_arguments)
    {
      std::vector<std::uint32_t> words;
      for (const double argument : std::span(arguments, n_arguments))
        for (const std::uint32_t word : std::bit_cast<std::array<std::uint32_t, 2>>(argument))
          words.push_back(word);
      std::array<std::uint32_t, 1> hash{};
      std::seed_seq(words.begin(), words.end()).generate(hash.begin(), hash.end());
      return std::ldexp(hash[0], -32);
    }
  } // namespace

  void
  define_functions(mu::Parser &parser)
  {
    // clang-format off
    const std::pair<const char *, double (*)(double)> unary[] = {
      {"cbrt",  [](double x) { return std::cbrt(x); }},
      {"ceil",  [](double x) { return std::ceil(x); }},
      {"cot",   [](double x) { return 1 / std::tan(x); }},
      {"csc",   [](double x) { return 1 / std::sin(x); }},
      {"erf",   [](double x) { return std::erf(x); }},
      {"erfc",  [](double x) { return std::erfc(x); }},
      {"fabs",  [](double x) { return std::abs(x); }},
      {"floor", [](double x) { return std::floor(x); }},
      {"int",   [](double x) { return std::round(x); }},
      {"log",   [](double x) { return std::log(x); }},
      {"not",   [](double x) { return x == 0 ? 1. : 0.; }},
      {"round", [](double x) { return std::round(x); }},
      {"sec",   [](double x) { return 1 / std::cos(x); }},
      {"sech",  [](double x) { return 1 / std::cosh(x); }}};
    const std::pair<const char *, double (*)(double, double)> binary[] = {
      {"fmod",  [](double x, double y) { return std::fmod(x, y); }},
      {"hypot", [](double x, double y) { return std::hypot(x, y); }},
      {"mod",   [](double x, double y) { return x - y * std::floor(x / y); }},
      {"pow",   [](double x, double y) { return std::pow(x, y); }}};
    // clang-format on

    for (const auto &[name, function] : unary)
      parser.DefineFun(name, function);
    for (const auto &[name, function] : binary)
      parser.DefineFun(name, function);
    parser.DefineFun(
      "if", +[](double condition, double a, double b) { return condition != 0 ? a : b; });
    parser.DefineFun(
      "abs", +[](double x) { return std::abs(x); });
    parser.DefineFun("max", extreme<true, double>);
    parser.DefineFun("min", extreme<false, double>);
    parser.DefineInfixOprt("-", negative);
    parser.DefineFun("rand", noise);
    parser.DefineFun("rand_seed", noise);
  }

  double
  negative(const double value)
  {
    return -value;
  }

  const std::vector<std::string> &
  function_names()
  {
    static const std::vector<std::string> names = [] {
      mu::Parser parser;
      define_functions(parser);
      std::vector<std::string> result;
      for (const auto &function : parser.GetFunDef())
        result.push_back(function.first);
      return result;
    }();
    return names;
  }
} // namespace relaxflow::internal
