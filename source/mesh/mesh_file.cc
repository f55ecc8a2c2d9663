// The file holds a header, the keys of all cells along the curve, and then their records.
// deal.II's own save() aborts on a full disk, and does not exist in 1-D.

#include <relaxflow/errors.h>
#include <relaxflow/internal/base/distributed_list.h>
#include <relaxflow/internal/base/file.h>
#include <relaxflow/internal/mesh/forest.h>

#include <boost/interprocess/file_mapping.hpp>
#include <boost/interprocess/mapped_region.hpp>

#include <algorithm>
#include <bit>

namespace relaxflow::internal
{
  namespace
  {
    struct Header
    {
      std::array<char, 8> format = {'r', 'f', 'm', 'e', 's', 'h', '0', '1'};
      std::uint32_t       dimension;
      std::uint32_t       n_components;
      std::uint64_t       n_cells;
    };

    static_assert(sizeof(Header) == 24 && sizeof(CellKey) == 16 &&
                    std::endian::native == std::endian::little,
                  "The layout in memory is that of the file.");

    /// A saved mesh, mapped into memory so that a process reads little but its own part.
    class SavedMesh
    {
    public:
      SavedMesh(const std::filesystem::path &path, const unsigned int dimension)
        : path(path)
      {
        namespace ipc = boost::interprocess;
        try
          {
            region =
              ipc::mapped_region(ipc::file_mapping(path.c_str(), ipc::read_only), ipc::read_only);
          }
        catch (const ipc::interprocess_exception &error)
          {
            require(false, std::string("cannot be read: ") + error.what());
          }

        require(region.get_size() >= sizeof(Header), "is cut short");
        const auto *header = static_cast<const Header *>(region.get_address());
        require(header->format == Header{}.format, "is not a saved mesh");
        require(header->dimension == dimension, "is of another dimension");

        n_components              = header->n_components;
        const std::size_t length  = Field(dimension, n_components, 0).values_per_cell();
        const std::size_t payload = region.get_size() - sizeof(Header);
        const std::size_t stride  = sizeof(CellKey) + length * sizeof(double);
        require(header->n_cells > 0 && payload % stride == 0 && payload / stride == header->n_cells,
                "has the wrong length");
        keys   = {reinterpret_cast<const CellKey *>(header + 1), header->n_cells};
        values = {reinterpret_cast<const double *>(keys.data() + keys.size()),
                  keys.size() * length};
      }

      /// The marks that take the @p cells one level towards the saved ones.
      [[nodiscard]] std::vector<Mark>
      marks(const std::span<const CellKey> cells) const
      {
        std::vector<Mark> result;
        for (const CellKey &cell : cells)
          {
            const std::size_t i = find(cell);
            if (i == keys.size() || cell.precedes(keys[i]) || keys[i].depth < cell.depth)
              result.push_back(Mark::coarsen);
            else
              result.push_back(keys[i].depth > cell.depth ? Mark::refine : Mark::keep);
          }
        return result;
      }

      [[nodiscard]] Field
      field(const Leaves &leaves) const
      {
        const auto        cells = leaves.owned_keys();
        const std::size_t first = cells.empty() ? 0 : find(cells.front());
        require(leaves.n_global == keys.size() && first + cells.size() <= keys.size() &&
                  std::ranges::equal(cells, keys.subspan(first, cells.size())),
                "belongs to another base mesh");

        Field result(leaves.dimension, n_components, cells.size());
        std::ranges::copy(values.subspan(first * result.values_per_cell(), result.values().size()),
                          result.values().begin());
        return result;
      }

    private:
      [[nodiscard]] std::size_t
      find(const CellKey &cell) const
      {
        return std::ranges::lower_bound(keys, cell, std::mem_fn(&CellKey::precedes)) - keys.begin();
      }

      void
      require(const bool condition, const std::string &fault) const
      {
        if (!condition)
          throw InputError(path.string() + " " + fault + ".");
      }

      std::filesystem::path              path;
      boost::interprocess::mapped_region region;
      unsigned int                       n_components = 0;
      std::span<const CellKey>           keys;
      std::span<const double>            values;
    };
  } // namespace

  Checksum
  Mesh::save(const std::filesystem::path &file, const Field &field) const
  {
    const auto          keys    = forest().leaves().owned_keys();
    const std::uint64_t n_owned = keys.size();
    const std::uint64_t first   = starts_of(n_owned, communicator())[communicator().rank()];

    const Header                   header{.dimension    = grid().dimension,
                                          .n_components = field.n_components(),
                                          .n_cells      = grid().n_global_cells};
    const std::size_t              length   = field.values_per_cell();
    const std::size_t              keys_end = sizeof(Header) + header.n_cells * sizeof(CellKey);
    const std::array<FileRange, 3> ranges   = {
        {{0, communicator().is_root() ? bytes_of(std::span(&header, 1)) : ""},
         {sizeof(Header) + first * sizeof(CellKey), bytes_of(keys)},
         {keys_end + first * length * sizeof(double),
          bytes_of(field.values().first(n_owned * length))}}};
    write_together(file, ranges, true, communicator());

    Checksum checksum;
    for (const FileRange &range : ranges)
      checksum += Checksum(range.bytes).joined(communicator());
    return checksum;
  }

  Field
  Mesh::load(const std::filesystem::path &file)
  {
    std::unique_ptr<SavedMesh> saved;
    communicator().together([&] { saved = std::make_unique<SavedMesh>(file, grid().dimension); });

    for (unsigned int pass = 0; pass < 2 * max_level(); ++pass)
      if (!adapt(saved->marks(forest().leaves().owned_keys())))
        break;

    Field field;
    communicator().together([&] { field = saved->field(forest().leaves()); });
    return field;
  }
} // namespace relaxflow::internal
