#include <relaxflow/internal/base/communicator.h>
#include <relaxflow/internal/output/error_norms.h>
#include <relaxflow/internal/output/state.h>

#include <algorithm>

namespace relaxflow::internal
{
  std::vector<ErrorNorms>
  measure_errors(const Flow &flow, const std::span<const double> exact_means)
  {
    const unsigned int       n       = flow.field.n_components();
    std::vector<std::string> names   = state_names(flow.equation);
    const std::size_t        n_state = names.size();
    std::ranges::copy(flow.equation.description().conserved, std::back_inserter(names));

    const auto variables = [&](const Equation::In w, const Equation::Out values) {
      to_state(flow.equation, w, values.first(n_state));
      std::ranges::copy(w, values.subspan(n_state).begin());
    };

    std::vector<double> computed(names.size());
    std::vector<double> exact(names.size());
    std::vector<double> peaks(names.size());
    std::vector<double> sums(2 * names.size() + 1); // Of |e| and of e^2 for each; the volume.
    for (std::size_t cell = 0; cell < flow.grid.n_owned_cells; ++cell)
      {
        const double volume = flow.grid.cells[cell].volume;
        variables(flow.field.mean(cell), computed);
        variables(exact_means.subspan(cell * n, n), exact);
        for (std::size_t i = 0; i < names.size(); ++i)
          {
            const double error = std::abs(computed[i] - exact[i]);
            sums[2 * i] += volume * error;
            sums[2 * i + 1] += volume * error * error;
            peaks[i] = std::max(peaks[i], error);
          }
        sums.back() += volume;
      }
    const Communicator communicator(flow.communicator);
    communicator.sum(sums);
    communicator.max(peaks);

    std::vector<ErrorNorms> errors;
    for (std::size_t i = 0; i < names.size(); ++i)
      if (std::ranges::count(errors, names[i], &ErrorNorms::variable) == 0)
        {
          // A maximum would hide an exact solution that is not a number somewhere.
          const double mean = sums[2 * i] / sums.back();
          errors.push_back(
            {names[i],
             {mean, std::sqrt(sums[2 * i + 1] / sums.back()), std::isnan(mean) ? mean : peaks[i]}});
        }
    return errors;
  }

  void
  add_exact_fields(const Flow &flow, const std::span<const double> exact_means, Results &results)
  {
    const unsigned int             n     = flow.field.n_components();
    const std::vector<std::string> names = state_names(flow.equation);
    std::vector<double>            state(names.size());
    std::vector fields(names.size(), std::vector<double>(flow.grid.n_owned_cells));
    for (std::size_t cell = 0; cell < flow.grid.n_owned_cells; ++cell)
      {
        to_state(flow.equation, exact_means.subspan(cell * n, n), state);
        for (std::size_t i = 0; i < names.size(); ++i)
          fields[i][cell] = state[i];
      }
    for (std::size_t i = 0; i < names.size(); ++i)
      results.add_field("exact_" + names[i], 1, std::move(fields[i]));
  }
} // namespace relaxflow::internal
