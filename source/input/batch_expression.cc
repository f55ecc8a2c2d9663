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

    Pack
    power(const Pack *x, int /*n_arguments*/)
    {
      const double exponent = lane(x[1], 0);
      if (!all(x[1] == Pack(exponent)) || exponent != std::round(exponent) || abs(exponent) > 64)
        return select(x[1] == Pack(0.), Pack(1.), pow(x[0], x[1]));
      return pow(x[0], static_cast<int>(exponent));
    }

    Pack
    choose(const Pack *x, int /*n_arguments*/)
    {
      return select(x[0] != Pack(0.), x[1], x[2]);
    }

    template <bool is_largest>
    Pack
    extreme(const Pack *x, const int n_arguments)
    {
      Pack result = x[0];
      for (int i = 1; i < n_arguments; ++i)
        result = is_largest ? max(result, x[i]) : min(result, x[i]);
      return result;
    }

    /// The SIMD form of the function that @p token calls, if it has one.
    BatchFunction
    batch_form(const mu::SToken &token, const mu::Parser &parser)
    {
      static const std::map<std::string, BatchFunction> forms = {{"abs",
                                                                  [](const Pack *x, int) {
                                                                    return abs(*x);
                                                                  }},
                                                                 {"cos",
                                                                  [](const Pack *x, int) {
                                                                    return cos(*x);
                                                                  }},
                                                                 {"exp",
                                                                  [](const Pack *x, int) {
                                                                    return exp(*x);
                                                                  }},
                                                                 {"if", choose},
                                                                 {"log",
                                                                  [](const Pack *x, int) {
                                                                    return log(*x);
                                                                  }},
                                                                 {"max", extreme<true>},
                                                                 {"min", extreme<false>},
                                                                 {"pow", power},
                                                                 {"sin",
                                                                  [](const Pack *x, int) {
                                                                    return sin(*x);
                                                                  }},
                                                                 {"sqrt",
                                                                  [](const Pack *x, int) {
                                                                    return sqrt(*x);
                                                                  }},
                                                                 {"tanh", [](const Pack *x, int) {
                                                                    return tanh(*x);
                                                                  }}};

      const void *const address = reinterpret_cast<void *>(token.Fun.cb._pRawFun);
      if (address == reinterpret_cast<void *>(negative))
        return [](const Pack *x, int) {
          return -*x;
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
          case mu::cmNEQ:     return number(x[0] != x[1]);
          case mu::cmLAND:    return number(x[0] != Pack(0.) && x[1] != Pack(0.));
          case mu::cmLOR:     return number(x[0] != Pack(0.) || x[1] != Pack(0.));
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
  };

  BatchExpression::BatchExpression(const Expression &expression, const unsigned int component)
  {
    if (expression.empty())
      return;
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
