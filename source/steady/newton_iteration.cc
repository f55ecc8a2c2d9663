#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/scheme/residual.h>
#include <relaxflow/internal/steady/iteration.h>
#include <relaxflow/internal/steady/newton_step.h>

namespace relaxflow::internal
{
  double
  tune(const char *name, double value);
  namespace
  {

    constexpr double first_cfl    = 5;
    constexpr double smallest_cfl = 0.01;
    constexpr double largest_cfl  = 1e10;

    constexpr int iterations_per_cycle = 25;

    /// So many iterations may pass without halving the lowest imbalance.
    constexpr double patience = 120;

    class NewtonIteration final : public Iteration
    {
    public:
      Outcome
      cycle(const IterationContext &context) override
      {
        Outcome outcome;
        context.scheme.revise(context.horizon, [&](DiscreteState        &state,
                                                   const StepParameters &step) {
          std::vector<double> start(state.layout.grid.n_owned_cells *
                                    context.equation.n_components());
          state.get_means(start);
          if (count == 0)
            origin = start;

          NewtonStep newton(state, context.equation, context.ghosts, context.communicator);
          double     residual = 0;
          const auto look     = [&] {
            state.set_means(newton.means());
            BoundaryValues boundary;
            const Field   &field = state.observe(step, boundary);
            const Flow     flow{context.communicator.get(),
                            context.equation,
                            state.layout.grid,
                            state.layout.conditions,
                            0,
                            0,
                            field,
                            boundary};

            std::vector<double> sizes(context.equation.n_components());
            residual =
              measure_residual(state, context.equation, newton.gains(),
                                   context.communicator.max(state.stepper().extremes().wave_speed),
                                   sizes, context.communicator);
            if (is_full_order == 0)
              return context.steadiness.weigh(flow, newton.gains());
            context.steadiness.look(flow, newton.gains(), residual);
            return context.steadiness.imbalance();
          };

          const std::optional<Outcome> result = iterate(context, newton, look);
          if (!result)
            {
              state.set_means(start);
              throw CycleAbandoned();
            }
          outcome = *result;

          // A search that has got nowhere must not spoil the flow's true history.
          const bool is_lost = !outcome.failure.empty() && (is_full_order == 0 || lowest > 1e-3) &&
                               context.communicator.min(origin.size() == start.size()) > 0;
          state.set_means(is_lost ? origin : newton.means());
          state.stepper().equilibrate();
          return Scheme::Revised{newton.n_evaluations(), residual};
        });

        if (!outcome.failure.empty())
          {
            context.steadiness.forget();
            *this = {};
          }
        return outcome;
      }

      [[nodiscard]] bool
      needs_step() const override
      {
        return false;
      }

      void
      begin_again() override
      {
        cfl   = min(cfl, 100.);
        count = n_stalls = 0;
        lowest           = 1;
      }

      [[nodiscard]] std::vector<double *>
      memory() override
      {
        return {&is_full_order, &blur, &has_blurred, &cfl, &count, &lowest, &n_stalls};
      }

    private:
      /// Returns nothing if the cycle is abandoned.
      std::optional<Outcome>
      iterate(const IterationContext        &context,
              NewtonStep                    &newton,
              const std::function<double()> &look)
      {
        bool   holds_sensor = false;
        int    slow         = 0;
        double recent       = 1;
        for (int k = 0;; ++k)
          {
            newton.prepare({is_full_order > 0, blur, holds_sensor});
            const double imbalance = look();
            context.say("Newton " + to_text(count) + "  CFL " + rounded_text(cfl, 2) + "  " +
                        (is_full_order > 0
                           ? context.steadiness.text()
                           : "imbalance " + rounded_text(imbalance, 2) + " at first order"));
            if (context.steadiness.is_steady())
              return Outcome{.is_near = true};

            ++n_stalls;
            if (imbalance < lowest / 2)
              std::tie(lowest, n_stalls) = std::pair(imbalance, 0);

            if (blur > 0 && (imbalance < tune("BS", 0.03) || (n_stalls > 25 && cfl > 1e4)))
              {
                blur = blur > tune("BE", 0.02) ? blur * tune("BF", 0.1) : 0;
                context.say("blur " + to_text(blur));
                cfl    = min(cfl, tune("BC", 300));
                lowest = 1;
                continue;
              }
            if (is_full_order == 0 &&
                (imbalance < tune("SW", 1e-3) || (n_stalls > 25 && cfl > 1e4)))
              {
                context.say("The flow has its rough shape; going on at full order");
                is_full_order = 1;
                cfl           = min(cfl, tune("CFL2", 1000));
                lowest = recent = 1;
                continue;
              }
            if (n_stalls > patience || cfl < smallest_cfl)
              return Outcome{.failure = cfl < smallest_cfl ? "its steps fail however short they are"
                                                           : "its last " + to_text(patience) +
                                                               " iterations have gained little"};
            if (k >= iterations_per_cycle && !holds_sensor)
              return Outcome{};

            slow   = imbalance < 0.7 * recent ? 0 : slow + 1;
            recent = slow == 0 ? imbalance : recent;
            if (is_full_order > 0 && !holds_sensor && slow >= tune("SLOW", 3) && k >= 5)
              {
                context.say("The sensor keeps switching; from now on it may only add limiting");
                holds_sensor = true;
              }

            if (context.communicator.any(context.is_asked_to_stop()))
              return std::nullopt;
            const auto result = newton.take(cfl);
            if (getenv("V"))
              context.say("      share " + rounded_text(result.share) + " cell " +
                          rounded_text(result.least_cell_share, 2) + " its " +
                          to_text(double(result.linear.iterations)) + " lin " +
                          rounded_text(result.linear.residual, 2) + " rem " +
                          rounded_text(result.remainder, 2) + " " + context.steadiness.complaint());
            cfl = min(cfl * growth(result), largest_cfl);
            ++count;
            if (is_full_order == 0 && has_blurred == 0 && result.least_cell_share < 0.5)
              {
                context.say("A front must cross many cells; blurring it until it has arrived");
                blur        = tune("B0", 1);
                has_blurred = 1;
              }
          }
      }

      /// By how much the CFL number changes after a step.
      static double
      growth(const NewtonStep::Result &step)
      {
        if (step.share == 0)
          return 0.1;
        if (step.share < 1 || step.linear.residual > 0.5)
          return 0.5;
        if (step.least_cell_share < 0.1)
          return tune("G0", 0.8);
        if (step.linear.residual > 0.2 || step.least_cell_share < 1)
          return tune("G1", 1.2);
        return step.remainder < 0.2 ? tune("G3", 5) : step.remainder < 0.7 ? 2.5 : 1.2;
      }

      double is_full_order = 0;
      double blur          = 0;
      double has_blurred   = 0;
      double cfl           = first_cfl;
      double count         = 0; ///< The iterations on this mesh.
      double lowest        = 1; ///< The imbalance that further iterations must halve.
      double n_stalls      = 0; ///< The iterations since it was reached.

      std::vector<double>
        origin; ///< The means before the first iteration, unless the run was resumed.
    };
  } // namespace

  std::unique_ptr<Iteration>
  make_newton_iteration()
  {
    return std::make_unique<NewtonIteration>();
  }
} // namespace relaxflow::internal
