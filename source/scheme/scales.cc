#include <relaxflow/internal/scheme/scales.h>

#include <numbers>
#include <numeric>

namespace relaxflow::internal
{
  namespace
  {
    /// Gives the components of the equation's vector their sum, so that no axis is special
    /// and a component that is zero but for round-off does not count.
    void
    pool_vector(const Equation::Description &facts, const std::span<double> values)
    {
      if (!facts.vector_component)
        return;
      const auto vector = values.subspan(*facts.vector_component, facts.dimension);
      std::ranges::fill(vector, std::accumulate(vector.begin(), vector.end(), 0.));
    }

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
    const MeshScales &mesh = state.layout().scales;

    std::vector<double> means = state.primitive_integrals();
    communicator.sum(means);
    for (double &mean : means)
      mean /= mesh.volume;

    Variation variation = state.stepper().variation(means);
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

  double
  measure_residual(const DiscreteState    &state,
                   const Equation         &equation,
                   const double            time_step,
                   const double            wave_speed,
                   const std::span<double> sizes,
                   const Communicator     &communicator)
  {
    const std::size_t   n         = sizes.size();
    std::vector<double> integrals = state.change_since_kept();
    communicator.sum(integrals);
    const std::span changes = std::span(integrals).first(n);
    const std::span present = std::span(integrals).last(n);
    pool_vector(equation.description(), changes);
    pool_vector(equation.description(), present);

    // The momentum of a gas at rest is round-off, and would never seem steady beside itself.
    if (equation.description().gas)
      for (double &size : present.subspan(1, n - 2))
        size = max(size, 1e-5 * wave_speed * present[0]);

    double residual = 0;
    for (std::size_t i = 0; i < n; ++i)
      {
        sizes[i] = max(sizes[i], present[i]);
        if (sizes[i] > 0)
          residual = max(residual, changes[i] / (time_step * sizes[i]));
      }
    return residual;
  }
} // namespace relaxflow::internal
