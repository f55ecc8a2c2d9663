#include <relaxflow/internal/base/communicator.h>
#include <relaxflow/internal/output/formats.h>
#include <relaxflow/internal/output/state.h>
#include <relaxflow/output.h>
#include <relaxflow/plugins.h>

namespace relaxflow::internal
{
  namespace
  {
    /// cells.csv.
    class CellTable : public Output
    {
    public:
      CellTable(const Section &section, const Equation & /*equation*/)
        : is_wanted(section.flag(
            {"Cell table", "false", "Whether to write the last state to cells.csv, a row a cell."}))
      {
      }

      void
      write(const Flow &flow, Results &results) const override
      {
        if (!is_wanted || !results.is_last())
          return;

        const unsigned int       dim   = flow.grid.dimension;
        const auto               names = state_names(flow.equation);
        std::vector<std::string> columns;
        for (unsigned int d = 0; d < dim; ++d)
          columns.push_back(axis_name(d));
        columns.insert(columns.end(), {"volume", "level"});
        columns.insert(columns.end(), names.begin(), names.end());

        std::vector<double> values(flow.grid.n_owned_cells * columns.size());
        for (std::uint32_t index = 0; index < flow.grid.n_owned_cells; ++index)
          {
            const Cell     &cell = flow.grid.cells[index];
            const std::span row(&values[index * columns.size()], columns.size());
            std::copy_n(cell.center.begin(), dim, row.begin());
            row[dim]     = cell.volume;
            row[dim + 1] = cell.level;
            to_state(flow.equation, flow.field.mean(index), row.subspan(dim + 2));
          }
        results.write_table_by_rank("cells", columns, std::move(values));
      }

    private:
      bool is_wanted;
    };

    const Registration<Output, CellTable> cell_table("cell table", "The last state in cells.csv.");
  } // namespace
} // namespace relaxflow::internal
