#pragma once

#include <relaxflow/equation.h>
#include <relaxflow/internal/mesh/mesh.h>

namespace relaxflow::internal
{
  /// Keeps the mean of w and of v over a family of cells, and is exact where they are linear.
  /// Slopes that would make a state inadmissible at the parent's corners are flattened first.
  class ConservativeTransfer : public TransferRule
  {
  public:
    explicit ConservativeTransfer(const Equation &equation);

    void
    refine(const Cell             &parent,
           std::span<const double> parent_record,
           std::span<const Cell>   children,
           std::span<double>       child_records) const override;

    void
    coarsen(std::span<const Cell>   children,
            std::span<const double> child_records,
            const Cell             &parent,
            std::span<double>       parent_record) const override;

  private:
    /// Sets `family` to a record, with the gradient of w in the place of that of q.
    void
    read(std::span<const double> record) const;

    /// The inverse: writes `family`, as it is at @p offset from its center, to a record.
    void
    write(const Point &offset, std::span<double> record) const;

    /// Flattens `family` as needed, and returns its center.
    Point
    make_admissible(std::span<const Cell> children) const;

    const Equation &equation;
    std::size_t     dimension;
    std::size_t     n;

    // Work space, so that no cell allocates.
    mutable Field               family;
    mutable Field               moved;
    mutable std::vector<double> primitive;
  };
} // namespace relaxflow::internal
