#include <relaxflow/errors.h>
#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/mesh/vtu.h>

#include <deal.II/base/data_out_base.h>

#include <cstring>
#include <fstream>

namespace relaxflow::internal
{
  namespace
  {
    namespace DataOutBase = dealii::DataOutBase;

    std::string
    xml_escaped(const std::string &text)
    {
      return replace_all(replace_all(replace_all(text, "&", "&amp;"), "<", "&lt;"), "\"", "&quot;");
    }

    /// The components of the data, as deal.II's writers want them described.
    struct Columns
    {
      Columns(const std::vector<CellData> &data, const unsigned int dimension)
      {
        for (const CellData &quantity : data)
          {
            const std::string name = xml_escaped(quantity.name);
            if (quantity.is_vector)
              vectors.emplace_back(
                names.size(), names.size() + dimension - 1, name,
                dealii::DataComponentInterpretation::component_is_part_of_vector);
            names.insert(names.end(), quantity.is_vector ? dimension : 1, name);
          }
      }

      std::vector<std::string> names;
      std::vector<std::tuple<unsigned int,
                             unsigned int,
                             std::string,
                             dealii::DataComponentInterpretation::DataComponentInterpretation>>
        vectors;
    };

    template <int dim>
    DataOutBase::Patch<dim>
    make_patch(const Mesh                  &mesh,
               const std::vector<CellData> &data,
               const std::size_t            n_columns,
               const std::uint32_t          cell)
    {
      constexpr unsigned int  n_corners = 1U << dim;
      DataOutBase::Patch<dim> patch;
      patch.patch_index    = cell;
      patch.reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
      patch.data.reinit(n_columns, n_corners);

      const auto vertices = mesh.vertices(cell);
      for (unsigned int corner = 0; corner < n_corners; ++corner)
        for (unsigned int d = 0; d < dim; ++d)
          patch.vertices[corner][d] = vertices[corner][d];

      unsigned int column = 0;
      for (const CellData &quantity : data)
        {
          const std::size_t n = quantity.is_vector ? mesh.grid().dimension : 1;
          for (const float value : std::span(quantity.values).subspan(cell * n, n))
            std::fill_n(&patch.data(column++, 0), n_corners, value);
        }
      return patch;
    }

    /// In pieces, since the patches of all cells at once would take more memory than the state.
    template <int dim>
    void
    write_owned_cells(const Mesh                  &mesh,
                      const std::vector<CellData> &data,
                      const DataOutBase::VtkFlags &flags,
                      std::ostream                &out)
    {
      constexpr std::uint32_t cells_per_piece = 4096;
      const std::uint32_t     n_cells         = mesh.grid().n_owned_cells;
      const Columns           columns(data, dim);

      DataOutBase::VtkFlags without_time = flags;
      without_time.time                  = DataOutBase::VtkFlags().time;

      DataOutBase::write_vtu_header(out, flags);
      std::vector<DataOutBase::Patch<dim>> patches;
      for (std::uint32_t first = 0; first < n_cells; first += cells_per_piece)
        {
          patches.clear();
          for (auto cell = first; cell < std::min(first + cells_per_piece, n_cells); ++cell)
            patches.push_back(make_patch<dim>(mesh, data, columns.names.size(), cell));
          DataOutBase::write_vtu_main(patches, columns.names, columns.vectors,
                                      first == 0 ? flags : without_time, out);
        }
      DataOutBase::write_vtu_footer(out);
    }

    void
    write_file(const std::string &path, const std::function<void(std::ostream &)> &write)
    {
      std::ofstream out(path);
      out.precision(17);
      try
        {
          write(out);
        }
      catch (const dealii::ExceptionBase &)
        {
          if (out)
            throw;
        }
      out.close();
      if (!out)
        throw RunError("Cannot write " + path + ": " + std::strerror(errno) + ".");
    }
  } // namespace

  std::string
  write_vtu(const Mesh                  &mesh,
            const std::vector<CellData> &data,
            const double                 time,
            const std::filesystem::path &stem)
  {
    const Communicator   &communicator = mesh.communicator();
    const bool            is_parallel  = communicator.size() > 1;
    DataOutBase::VtkFlags flags(time);
    flags.print_date_and_time = false;
    flags.compression_level   = DataOutBase::VtkFlags::best_speed;

    const auto ending = [&](const std::size_t rank) {
      return (is_parallel ? "." + std::to_string(rank) : "") + ".vtu";
    };
    constexpr std::array writers = {write_owned_cells<1>, write_owned_cells<2>,
                                    write_owned_cells<3>};
    const double         n_cells = mesh.grid().n_owned_cells;
    communicator.together([&] {
      if (n_cells > 0)
        write_file(stem.string() + ending(communicator.rank()), [&](std::ostream &out) {
          writers.at(mesh.grid().dimension - 1)(mesh, data, flags, out);
        });
    });

    const std::string name = stem.filename().string();
    if (!is_parallel)
      return name + ".vtu";

    const std::vector<double> sizes = communicator.gather({&n_cells, 1});
    std::vector<std::string>  pieces;
    for (std::size_t rank = 0; rank < sizes.size(); ++rank)
      if (sizes[rank] > 0)
        pieces.push_back(xml_escaped(name) + ending(rank));
    communicator.together([&] {
      if (communicator.is_root())
        write_file(stem.string() + ".pvtu", [&](std::ostream &out) {
          const Columns columns(data, mesh.grid().dimension);
          DataOutBase::write_pvtu_record(out, pieces, columns.names, columns.vectors, flags);
        });
    });
    return name + ".pvtu";
  }
} // namespace relaxflow::internal
