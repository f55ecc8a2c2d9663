#include <relaxflow/internal/paper/flow_scales.h>
#include <relaxflow/internal/paper/stepper.h>
#include <relaxflow/internal/scheme/residual.h>

#include <numbers>
#include <numeric>

namespace relaxflow::internal
{
  namespace
  {
    /// Weights that make the squares of the primitive variables free of units. For a gas
    /// they are about those of the entropy norm.
    std::vector<double>
    weights_of(const Equation::Description  &facts,
               const std::span<const double> means,
               const std::span<const double> deviations,
               const double                  volume,
               const double                  wave_speed)
    {
      std::vector<double> weights(means.size());
      for (std::size_t i = 0; i < means.size(); ++i)
        weights[i] = means[i] * means[i] + deviations[i] / volume;
      pool_vector(facts, weights);
      if (facts.gas)
        std::fill_n(&weights[1], facts.dimension, wave_speed * wave_speed);
      for (double &weight : weights)
        weight = weight > 0 ? 1 / weight : 0;
      return weights;
    }
  } // namespace

  FlowScales
  FlowScales::measure(const DiscreteState &state,
                      const Equation      &equation,
                      const double         wave_speed,
                      const Communicator  &communicator)
  {
    const MeshScales &mesh = state.layout.scales;

    std::vector<double> means = state.primitive_integrals();
    communicator.sum(means);
    for (double &mean : means)
      mean /= mesh.volume;

    Variation variation = dynamic_cast<const PaperStepper &>(state.stepper()).variation(means);
    communicator.sum(variation.deviation);
    const auto weights =
      weights_of(equation.description(), means, variation.deviation, mesh.volume, wave_speed);
    const auto weighted = [&](const std::vector<double> &integrals) {
      return std::inner_product(weights.begin(), weights.end(), integrals.begin(), 0.);
    };
    std::array sums = {weighted(variation.gradient),           weighted(variation.curvature),
                       weighted(variation.diffusive_gradient), variation.diffusivity,
                       weighted(variation.moving_gradient),    variation.flow_speed};
    communicator.sum(sums);
    const auto [gradients, curvature, diffusive, diffusivity, moving, flow_speed] = sums;

    // A uniform state has no features and no model error. A trace of noise at the scale of
    // the cells, well above round-off, gives it the longest steps.
    const double h                = mesh.smallest_width;
    const double noise            = 1e-20 * mesh.volume;
    const double deviation        = weighted(variation.deviation) + noise;
    const double gradient         = gradients + noise / (h * h);
    const auto   mean_at_features = [&](const double with_gradient, const double plain) {
      return (with_gradient + noise / (h * h) * plain / mesh.volume) / gradient;
    };

    FlowScales scales;
    scales.length      = min(sqrt(deviation / gradient), mesh.extent / std::numbers::pi);
    scales.resolution  = max(pow((curvature + noise) / deviation, 0.25), h / scales.length);
    scales.diffusivity = mean_at_features(diffusive, diffusivity);
    scales.speed_ratio =
      equation.description().gas ? sqrt(mean_at_features(moving, flow_speed)) / wave_speed : 1;
    return scales;
  }
} // namespace relaxflow::internal
