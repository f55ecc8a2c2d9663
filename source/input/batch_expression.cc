#include <relaxflow/internal/input/batch_expression.h>
#include <relaxflow/internal/input/parsed_expression.h>

namespace relaxflow::internal
{
  namespace
  {
    /// A function of the @p n_arguments values from @p arguments on.
    using BatchFunction = Pack (*)(const Pack *arguments, int n_arguments);

    struct Instruction
    {
      mu::SToken     token;
      std::ptrdiff_t variable    = 0;
      BatchFunction  function    = nullptr; ///< In the place of the token, if there is one.
      int            n_arguments = 0;
    };

    Pack
    number(const Mask &condition)
    {
      return select(condition, Pack(1.), Pack(0.));
    }

    /// NaN counts as true, as in C. With AVX-512, xsimd's != would say otherwise.
    Mask
    is_true(const Pack &x)
    {
      return !(x == Pack(0.));
    }

    /// xsimd's functions are not those of C where the @p argument or the @p result is zero,
    /// subnormal, infinite or NaN. Those lanes take the value that @p of_lane gives.
    template <typename OfLane>
    Pack
    mended(Pack result, const Pack &argument, const OfLane &of_lane)
    {
      using Limits         = std::numeric_limits<double>;
      const auto is_normal = [](const Pack &x) {
        return abs(x) >= Pack(Limits::min()) && abs(x) <= Pack(Limits::max());
      };
      if (!all(is_normal(argument) && is_normal(result)))
        for (int l = 0; l < n_lanes; ++l)
          if (!std::isnormal(lane(argument, l)) || !std::isnormal(lane(result, l)))
            lane(result, l) = of_lane(l);
      return result;
    }

    /// The batch form of a function that takes both a double and a Pack.
    template <typename Function>
    BatchFunction
    elementary(Function /*function*/)
    {
      return [](const Pack *x, int) {
        return mended(Function()(*x), *x, [&](const int l) { return Function()(lane(*x, l)); });
      };
    }

    Pack
    power(const Pack *x, int /*n_arguments*/)
    {
      const double exponent = lane(x[1], 0);
      const auto   of_lane  = [&](const int l) {
        return std::pow(lane(x[0], l), lane(x[1], l));
      };
      if (all(x[1] == Pack(exponent)) && exponent == std::round(exponent) && abs(exponent) <= 64)
        return mended(pow(x[0], static_cast<int>(exponent)), x[0], of_lane);

      // Negative bases are left to C too.
      const Pack base = max(x[0], Pack(0.));
      return mended(pow(base, x[1]), base, of_lane);
    }

    Pack
    choose(const Pack *x, int /*n_arguments*/)
    {
      return select(is_true(x[0]), x[1], x[2]);
    }

    /// The SIMD form of the function that @p token calls, if it has one.
    BatchFunction
    batch_form(const mu::SToken &token, const mu::Parser &parser)
    {
      using std::cos, std::exp, std::sin, std::tanh;
      static const std::map<std::string, BatchFunction> forms = {
        // clang-format off
        {"abs",  [](const Pack *x, int) { return abs(*x); }},
        {"cos",  elementary([](const auto x) { return cos(x); })},
        {"exp",  elementary([](const auto x) { return exp(x); })},
        {"if",   choose},
        {"log",  elementary([](const auto x) { return log(x); })},
        {"max",  extreme<true, Pack>},
        {"min",  extreme<false, Pack>},
        {"pow",  power},
        {"sin",  elementary([](const auto x) { return sin(x); })},
        {"sqrt", [](const Pack *x, int) { return sqrt(*x); }},
        {"tanh", elementary([](const auto x) { return tanh(x); })}
        // clang-format on
      };

      const void *const address = reinterpret_cast<void *>(token.Fun.cb._pRawFun);
      if (address == reinterpret_cast<void *>(negative))
        return [](const Pack *x, int) {
          return *x * -1.; // xsimd's minus would lose the sign of a zero.
        };
      for (const auto &[name, form] : forms)
        if (parser.GetFunDef().at(name).GetAddr() == address)
          return form;
      return nullptr;
    }

    Pack
    call_lane_by_lane(const mu::SToken &token, const Pack *arguments, const int n_arguments)
    {
      const auto         &function = token.Fun.cb;
      std::vector<double> list(token.Fun.argc < 0 ? n_arguments : 0);
      Pack                result(0.);
      for (int l = 0; l < n_lanes; ++l)
        {
          for (std::size_t i = 0; i < list.size(); ++i)
            list[i] = lane(arguments[i], l);
          if (!list.empty())
            lane(result, l) = function.call_multfun(list.data(), n_arguments);
          else if (n_arguments == 1)
            lane(result, l) = function.call_fun<1>(lane(arguments[0], l));
          else
            lane(result, l) = function.call_fun<2>(lane(arguments[0], l), lane(arguments[1], l));
        }
      return result;
    }

    /// The value that an instruction puts in the place of its arguments @p x.
    Pack
    execute(const Instruction &instruction, const Pack *x, const Pack *variables)
    {
      const mu::SToken &token    = instruction.token;
      const Pack       &variable = variables[instruction.variable];
      switch (token.Cmd)
        {
          // clang-format off
          case mu::cmVAL:     return Pack(token.Val.data2);
          case mu::cmVAR:     return variable;
          case mu::cmVARMUL:  return variable * token.Val.data + token.Val.data2;
          case mu::cmVARPOW2: return variable * variable;
          case mu::cmVARPOW3: return variable * variable * variable;
          case mu::cmVARPOW4: return variable * variable * variable * variable;
          case mu::cmADD:     return x[0] + x[1];
          case mu::cmSUB:     return x[0] - x[1];
          case mu::cmMUL:     return x[0] * x[1];
          case mu::cmDIV:     return x[0] / x[1];
          case mu::cmLT:      return number(x[0] < x[1]);
          case mu::cmLE:      return number(x[0] <= x[1]);
          case mu::cmGT:      return number(x[0] > x[1]);
          case mu::cmGE:      return number(x[0] >= x[1]);
          case mu::cmEQ:      return number(x[0] == x[1]);
          case mu::cmNEQ:     return number(!(x[0] == x[1]));
          case mu::cmLAND:    return number(is_true(x[0]) && is_true(x[1]));
          case mu::cmLOR:     return number(is_true(x[0]) || is_true(x[1]));
          // clang-format on
          default:
            return instruction.function != nullptr
                     ? instruction.function(x, instruction.n_arguments)
                     : call_lane_by_lane(token, x, instruction.n_arguments);
        }
    }

    Instruction
    decode(const mu::SToken &token, const mu::Parser &parser, const double *variables)
    {
      switch (token.Cmd)
        {
          case mu::cmVAL:
            return {token};
          case mu::cmVAR:
          case mu::cmVARMUL:
          case mu::cmVARPOW2:
          case mu::cmVARPOW3:
          case mu::cmVARPOW4:
            return {token, token.Val.ptr - variables};
          case mu::cmPOW:
            return {token, 0, power, 2};
          case mu::cmENDIF:
            return {token, 0, choose, 3};
          case mu::cmFUNC:
            return {token, 0, batch_form(token, parser), std::abs(token.Fun.argc)};
          default:
            if (token.Cmd > mu::cmLOR)
              throw std::logic_error("This version of muparser has an unknown instruction.");
            return {token, 0, nullptr, 2};
        }
    }
  } // namespace

  struct BatchExpression::Program
  {
    std::vector<Instruction>  instructions;
    mutable std::vector<Pack> stack;

    /// A supplied function has no instructions, and is called lane by lane.
    Expression   supplied;
    unsigned int component = 0;
  };

  BatchExpression::BatchExpression(const Expression &expression, const unsigned int component)
  {
    if (expression.empty())
      return;
    if (expression.implementation->supplied)
      {
        program = std::make_shared<const Program>(Program{{}, {}, expression, component});
        return;
      }

    const auto &[value, parser] = expression.implementation->components.at(component);
    constant                    = value;
    if (!parser)
      return;

    // Without the jumps, a condition and both its branches are on the stack at their end.
    Program decoded;
    for (const mu::SToken *token = parser->GetByteCode().GetBase(); token->Cmd != mu::cmEND;
         ++token)
      if (token->Cmd != mu::cmIF && token->Cmd != mu::cmELSE)
        decoded.instructions.push_back(
          decode(*token, *parser, expression.implementation->arguments.data()));
    decoded.stack.resize(decoded.instructions.size());
    program = std::make_shared<const Program>(std::move(decoded));
  }

  Pack
  BatchExpression::run(const Program &program, const Pack *variables)
  {
    if (!program.supplied.empty())
      {
        Pack values(0.);
        for (int l = 0; l < n_lanes; ++l)
          lane(values, l) =
            program.supplied({lane(variables[0], l), lane(variables[1], l), lane(variables[2], l)},
                             lane(variables[3], l), program.component);
        return values;
      }

    Pack *end = program.stack.data();
    for (const Instruction &instruction : program.instructions)
      {
        end -= instruction.n_arguments;
        *end = execute(instruction, end, variables);
        ++end;
      }
    return program.stack.front();
  }

  Pack
  BatchExpression::run(const Program &program, const Pack variable) noexcept
  {
    return run(program, &variable);
  }
} // namespace relaxflow::internal
