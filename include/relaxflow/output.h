#pragma once

#include <relaxflow/flow.h>

namespace relaxflow
{
  /// Where an Output puts what it finds. The names of files are given without an ending,
  /// and cannot lead outside the output directory. All processes must make the same calls.
  class Results
  {
  public:
    /// Consecutive rows of a table.
    struct Rows
    {
      /// Their place among the Rows of all processes, counted from zero.
      std::size_t position;

      /// One row after the other.
      std::vector<double> values;
    };

    virtual ~Results() = default;

    /// Whether this is a snapshot. Otherwise it is one of the more frequent records, for
    /// which only the histories count.
    [[nodiscard]] virtual bool
    is_snapshot() const = 0;

    /// Whether this is the last snapshot of the run.
    [[nodiscard]] virtual bool
    is_last() const = 0;

    /// The owned cell that holds each point. One process finds a point of the domain, and
    /// none a point outside it.
    [[nodiscard]] virtual std::vector<std::optional<std::uint32_t>>
    locate(const std::vector<Point> &points) const = 0;

    /// Adds a column to the present row of the history @p file, after `step` and `time`.
    /// Each record must add the same columns. The value of the first process counts.
    virtual void
    add_to_history(const std::string &file, const std::string &column, double value) = 0;

    /// Adds a number to the summary's `quantities`, and so to the table of a study. The
    /// value of the first process counts.
    virtual void
    add_quantity(const std::string &name, double value) = 0;

    /// Adds a scalar or a vector to the snapshot's VTU file: @p n_components values for each
    /// owned cell.
    virtual void
    add_field(const std::string &name, unsigned int n_components, std::vector<double> values) = 0;

    /// Replaces a CSV file by the rows of all processes, in the order of their positions.
    virtual void
    write_table(const std::string              &file,
                const std::vector<std::string> &columns,
                const std::vector<Rows>        &rows) = 0;

    /// Replaces a CSV file by each process's @p values, in the order of the ranks.
    virtual void
    write_table_by_rank(const std::string              &file,
                        const std::vector<std::string> &columns,
                        std::vector<double>             values) = 0;
  };

  /// Something that a run writes. Every registered output is made from the subsection
  /// `Output`, and runs unless `Output/Skip` names it:
  /// @code
  /// const Registration<Output, Enstrophy> enstrophy("enstrophy", "Its total over time.");
  /// @endcode
  /// An output keeps no state between calls, so that a resumed run writes the same files.
  class Output
  {
  public:
    virtual ~Output() = default;

    /// Throws an InputError if the settings do not suit the mesh. It is called on all
    /// processes, before any file is touched.
    virtual void
    check(const Flow & /*flow*/, const Results & /*results*/) const
    {
    }

    /// Called on all processes at each record and each snapshot.
    virtual void
    write(const Flow &flow, Results &results) const = 0;
  };
} // namespace relaxflow
