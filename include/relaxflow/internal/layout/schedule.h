#pragma once

#include <relaxflow/internal/layout/cell_sides.h>

namespace relaxflow::internal
{
  /// The order of work in a step. A step is one sweep through the cells in stages of a few
  /// batches: solve the faces that a stage's cells still lack, then update those cells in
  /// place. No face is solved twice, and none reads a cell that has been updated. The
  /// solution of a batch of faces is a record, whose memory is used again as soon as its
  /// cells are done, so that it never leaves the cache.
  class Schedule
  {
  public:
    static constexpr std::uint32_t batches_per_stage = 8;

    /// Spare lanes repeat a face.
    struct FaceBatch
    {
      Gather        left;
      Gather        right;
      std::uint32_t record;
      int           axis; ///< Of the normal, if the grid is Cartesian.
    };

    /// Each lane is a whole hanging side.
    struct HangingBatch
    {
      Gather                       coarse;
      std::array<Gather, 4>        fine;
      std::uint32_t                coarse_record; ///< The mean over the subfaces.
      std::array<std::uint32_t, 4> fine_records;
      Lanes                        first_subfaces;
    };

    struct BoundaryBatch
    {
      /// Copies rows into the faces' records, which have a value for each row.
      void
      unpack(std::span<const Pack> rows, std::span<double> records) const;

      Gather        cells;
      std::uint32_t record;
      unsigned int  boundary;
      Lanes         faces;
    };

    /// Where a stage's part of each list ends.
    struct Stage
    {
      std::uint32_t faces    = 0;
      std::uint32_t hanging  = 0;
      std::uint32_t boundary = 0;
      std::uint32_t cells    = 0;
    };

    explicit Schedule(const CellSides &sides);

    std::vector<Stage>         stages;
    LargeVector<FaceBatch>     faces;
    std::vector<HangingBatch>  hanging;
    std::vector<BoundaryBatch> boundary;
    std::uint32_t              n_records = 0;

    /// For each side of each owned batch, its solution among the records.
    LargeVector<Gather> solutions;

    /// The batches of cells in the order in which #faces first read them.
    std::vector<std::uint32_t> first_reads;

    /// For each batch of #faces, how many of #first_reads it and the next few need.
    std::vector<std::uint32_t> reads_due;

    /// For each batch of #faces, the indices into Grid::faces.
    std::vector<Lanes> face_indices;

    /// For each of Grid::faces, which of its cells is on the left.
    std::vector<std::uint8_t> left_ends;
  };
} // namespace relaxflow::internal
