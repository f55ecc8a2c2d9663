#include <relaxflow/internal/goal/face_form.h>
#include <relaxflow/internal/goal/selection.h>

#include <algorithm>
#include <cmath>

namespace relaxflow::internal
{
  namespace
  {
    /// The marked cells hold this share of the contributions (Doerfler's rule).
    constexpr double bulk_share = 0.5;

    /// Each mesh costs a solution, so it should have so many times the cells of the last.
    constexpr double least_growth = 1.25;

    /// Below this growth, the budget counts as used up.
    constexpr double worthwhile_growth = 1.03;

    /// To refine a cell whose error opposes the whole makes the value worse at first, so it can
    /// wait.
    constexpr double opposing_share = 0.5;
  } // namespace

  Selection::Selection(const Mesh                   &mesh,
                       const std::span<const double> contributions,
                       const double                  change,
                       const unsigned int            levels)
    : mesh(mesh)
    , weights(contributions.begin(), contributions.end())
  {
    for (double &weight : weights)
      weight = std::abs(weight) * (weight * change < 0 ? opposing_share : 1);

    // Hanging sides have errors of their own, so patches serve better than single cells.
    smooth(mesh, weights);
    total = sum_above(0);
    for (std::size_t cell = 0; cell < weights.size(); ++cell)
      if (mesh.grid().cells[cell].level >= levels)
        weights[cell] = 0;
  }

  double
  Selection::sum_above(const double threshold) const
  {
    double sum = 0;
    for (const double weight : weights)
      sum += weight > threshold ? weight : 0;
    return mesh.communicator().sum(sum);
  }

  double
  Selection::open_share() const
  {
    return total > 0 ? sum_above(0) / total : 0;
  }

  std::vector<Mark>
  Selection::marks_above(const double threshold) const
  {
    std::vector<Mark> result(weights.size());
    for (std::size_t cell = 0; cell < weights.size(); ++cell)
      result[cell] = weights[cell] > threshold ? Mark::refine : Mark::keep;
    return result;
  }

  double
  Selection::find_threshold(const std::function<bool(double)> &is_too_low) const
  {
    // Powers of two keep the round-off of the total out of the result.
    double high = std::ceil(std::log2(total));
    double low  = high - 64;
    while (high - low > 1. / 16)
      {
        const double middle                          = (low + high) / 2;
        (is_too_low(std::exp2(middle)) ? low : high) = middle;
      }
    return std::exp2(low);
  }

  std::optional<std::vector<Mark>>
  Selection::marks(const std::uint64_t budget) const
  {
    const auto   n_cells     = static_cast<double>(mesh.grid().n_global_cells);
    const double open        = sum_above(0);
    const auto   cells_after = [&](const double threshold) {
      std::vector<Mark> trial = marks_above(threshold);
      return static_cast<double>(mesh.settle(trial));
    };

    double threshold = find_threshold([&](const double trial) {
      return sum_above(trial) >= bulk_share * open && cells_after(trial) >= least_growth * n_cells;
    });
    if (cells_after(threshold) > static_cast<double>(budget))
      {
        threshold = std::exp2(1. / 16) * find_threshold([&](const double trial) {
                      return cells_after(trial) > static_cast<double>(budget);
                    });
        if (cells_after(threshold) < worthwhile_growth * n_cells)
          return std::nullopt;
      }

    std::vector<Mark> result = marks_above(threshold);
    mesh.settle(result);
    return result;
  }
} // namespace relaxflow::internal
