#include "sample_case.h"

#include <relaxflow/internal/input/batch_expression.h>

#include <cmath>
#include <numbers>
#include <random>

namespace relaxflow::tests
{
  namespace
  {
    Expression
    parse(const std::string &text, const unsigned int n_components = 1)
    {
      return CaseFile::from_text("set Constants = a=-2, b=a^2, \u03B3=1.4\nset F = " + text)
        .read([&](const Section &top) {
          return top.expression({"F", "", ""}, n_components);
        });
    }
  } // namespace

  TEST(Expression, EvaluatesAsMathematicsDoes)
  {
    const double                                      x = 0.3, y = -0.7, z = 2, t = 5;
    const std::vector<std::pair<std::string, double>> cases = {
      {"x + 2*y - z/t", x + 2 * y - z / t},
      {"-z^2", -4},
      {"-2^2", -4},
      {"2^-z", 0.25},
      {"2**3**z", 512},
      {"a^2 + b - a", 10},
      {"+x - -y * +z", x + y * z},
      {"\u03B3 \u2212 1", 0.4},
      {"PI", std::numbers::pi},
      {"_pi", std::numbers::pi},
      {"1.5D+2 + .5 + 2.", 152.5},
      {"x < 0.5 ? (y > 0 ? 1 : 2) : 3", 2},
      {"x > 0 ? y < 0 : z < 0", 1},
      {"if(x < 0, sqrt(-x), 7)", 7},
      {"(x > 0 & y > 0) + 2*(x > 0 | y > 0) + 4*(x >= 0 && y <= 0) + 8*(z != 2 || t == 4)", 6},
      {"!(x > 1) + (x > 1 or y < 0)", 2},
      {"pow(z,3) + max(x,y) + min(1, 2, y)", 8 + x + y},
      {"erf(x) + 2*erfc(y)", std::erf(x) + 2 * std::erfc(y)},
      {"atan2(y, x)", std::atan2(y, x)},
      {"log(z) + log10(100) + Sin (X)", std::log(z) + 2 + std::sin(x)},
      {"int(y) + floor(x) + ceil(x) + mod(y, 1)", 0.3},
      {"cot(x) * sec(x) / csc(x)", 1}};
    for (const auto &[text, value] : cases)
      EXPECT_NEAR(parse(text)({x, y, z}, t), value, 1e-15 * (1 + std::abs(value))) << text;
  }

  TEST(Expression, KnowsItsComponentsAndVariables)
  {
    const Expression expression = parse("b; t*max(x, 0); 3", 3);
    EXPECT_EQ(expression.n_components(), 3);
    EXPECT_EQ(expression({2, 0, 0}, 3, 0), 4);
    EXPECT_EQ(expression({2, 0, 0}, 3, 1), 6);
    EXPECT_TRUE(expression.depends_on("t"));
    EXPECT_FALSE(expression.depends_on("y"));
    EXPECT_TRUE(parse("").empty());
  }

  TEST(Expression, NoiseIsUniformAndAFunctionOfThePoint)
  {
    const Expression noise = parse("rand(); rand_seed(1); rand_seed(2)", 3);
    double           sum = 0, sum_of_squares = 0;
    for (int i = 0; i < 4000; ++i)
      {
        const Point  point{i / 4000., 0, 0};
        const double value = noise(point, 0);
        ASSERT_EQ(value, noise(point, 0));
        ASSERT_NE(noise(point, 0, 1), noise(point, 0, 2));
        sum += value;
        sum_of_squares += value * value;
      }
    EXPECT_NEAR(sum / 4000, 1. / 2, 0.02);
    EXPECT_NEAR(sum_of_squares / 4000, 1. / 3, 0.02);
  }

  TEST(Expression, BatchesAgreeWithSingleValues)
  {
    using namespace internal;
    std::mt19937 random(1);
    for (const char *text :
         {"a", "-x", "2*x + 3 - y/(z + 3)*t", "x^2 + y^3 - z^4 + t^7 + (x + 3)^-2 + (y - 1)^0",
          "abs(x)^1.5 + pow(2, y) + max(z, 0)^0.5 + max(t, 0)^max(x, 0)",
          "x < 0 ? (y >= 0 ? 1 : z) : t <= z ? 3 : x*y", "1 + (x > 0 ? sqrt(x) : 2) * y",
          "(x > 0 && y > 0) + 2*(z == 0 || t != 0) + if(x < y, z, t) + !(x > y)",
          "sin(9*x) * cos(y) + exp(z) - tanh(t) + log(3 + x)", "min(x, y, z) + sum(x, y, t)",
          "erf(x) + atan2(y, z) + floor(t) + mod(x, 0.3) + rand()"})
      for (int trial = 0; trial < 20; ++trial)
        {
          std::array<Pack, 4> variables{};
          for (Pack &variable : variables)
            for (int l = 0; l < n_lanes; ++l)
              lane(variable, l) =
                random() % 8 == 0 ? 0 : std::uniform_real_distribution(-2., 2.)(random);

          const Expression expression = parse(text);
          const Pack       values     = BatchExpression(expression).evaluate(variables);
          for (int l = 0; l < n_lanes; ++l)
            {
              const Point  point{lane(variables[0], l), lane(variables[1], l),
                                lane(variables[2], l)};
              const double value = expression(point, lane(variables[3], l));
              ASSERT_NEAR(lane(values, l), value, 1e-13 * (1 + std::abs(value))) << text;
            }
        }
  }
} // namespace relaxflow::tests
