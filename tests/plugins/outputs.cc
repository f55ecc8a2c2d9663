// An output from outside the library, which can also be made to fail on one process.

#include <relaxflow/output.h>
#include <relaxflow/plugins.h>

#include <stdexcept>

namespace
{
  using namespace relaxflow;

  class Volume : public Output
  {
  public:
    Volume(const Section &section, const Equation & /*equation*/)
      : failing_rank(section.optional_real({"Failing rank", "", "It throws after the start."}))
    {
    }

    void
    write(const Flow &flow, Results &results) const override
    {
      int rank = 0;
      MPI_Comm_rank(flow.communicator, &rank);
      if (failing_rank == rank && flow.step > 0)
        throw std::runtime_error("The plugin gave up.");

      std::vector<double> volumes(flow.grid.n_owned_cells);
      double              total = 0;
      for (std::size_t cell = 0; cell < volumes.size(); ++cell)
        total += volumes[cell] = flow.grid.cells[cell].volume;
      MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_DOUBLE, MPI_SUM, flow.communicator);

      results.add_to_history("volume", "total", total);
      results.add_quantity("volume", total);
      results.add_field("volume", 1, volumes);
      if (results.is_last())
        results.write_table_by_rank("volumes", {"volume"}, volumes);
    }

  private:
    std::optional<double> failing_rank;
  };

  const Registration<Output, Volume> registration("volume", "The size of the cells.");
} // namespace
