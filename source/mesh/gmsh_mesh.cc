#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/mesh/gmsh_reader.h>
#include <relaxflow/internal/mesh/round_surface.h>
#include <relaxflow/internal/mesh/unstructured_mesh.h>

#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold_lib.h>

namespace relaxflow::internal
{
  namespace
  {
    /// Every process holds the whole file, and all its cells.
    constexpr std::size_t max_file_size = std::size_t{1} << 31U;

    template <int dim>
    dealii::Point<dim>
    to_dealii(const Point &point)
    {
      dealii::Point<dim> result;
      std::copy_n(point.begin(), dim, &result[0]);
      return result;
    }

    template <int dim>
    void
    create_cells(const CellList &list, dealii::Triangulation<dim> &triangulation)
    {
      std::vector<dealii::Point<dim>> vertices(list.vertices.size());
      std::ranges::transform(list.vertices, vertices.begin(), to_dealii<dim>);
      std::vector<dealii::CellData<dim>> cells(list.cells.size());
      for (std::size_t c = 0; c < cells.size(); ++c)
        std::copy_n(list.cells[c].corners.begin(), 1U << dim, cells[c].vertices.begin());

      try
        {
          dealii::GridTools::consistently_order_cells(cells);
          triangulation.create_triangulation(vertices, cells, {});
        }
      catch (const dealii::ExceptionBase &)
        {
          throw InputError("deal.II cannot give the edges of this mesh consistent directions. "
                           "Split every cell once, with: gmsh -refine");
        }
    }

    template <int dim>
    struct Side
    {
      typename dealii::Triangulation<dim>::cell_iterator cell;
      unsigned int                                       number;
    };

    /// Where each of CellList::faces is in the triangulation.
    template <int dim>
    std::vector<Side<dim>>
    find_sides(const CellList &list, const dealii::Triangulation<dim> &triangulation)
    {
      std::map<CellList::Corners, std::size_t> face_of_corners;
      for (std::size_t f = 0; f < list.faces.size(); ++f)
        face_of_corners[sorted(list.faces[f].corners)] = f;

      std::vector<Side<dim>> sides(list.faces.size());
      for (const auto &cell : triangulation.cell_iterators())
        for (const unsigned int number : cell->face_indices())
          if (const auto face = cell->face(number); face->at_boundary())
            {
              CellList::Corners corners{};
              for (const unsigned int v : face->vertex_indices())
                corners[v] = face->vertex_index(v);
              sides[face_of_corners.at(sorted(corners))] = {cell, number};
            }
      return sides;
    }

    template <int dim>
    std::unique_ptr<dealii::Manifold<dim>>
    make_manifold(const RoundSurface &surface)
    {
      if constexpr (dim == 3)
        if (surface.axis)
          return std::make_unique<dealii::CylindricalManifold<3>>(to_dealii<3>(*surface.axis),
                                                                  to_dealii<3>(surface.center));
      return std::make_unique<dealii::SphericalManifold<dim>>(to_dealii<dim>(surface.center));
    }

    /// Whether refining would move the side's center by a noticeable share of the cell's
    /// thickness, in a cell that is flat like those of a boundary layer.
    template <int dim>
    bool
    is_thin(const Side<dim> &side)
    {
      const auto   face      = side.cell->face(side.number);
      const double sagitta   = face->center(true).distance(face->center());
      const double thickness = face->center().distance(side.cell->face(side.number ^ 1)->center());
      return thickness < std::min(32 * sagitta, face->diameter() / 2);
    }

    /// Makes the thin cells over a curved face follow it, up to one that has room for the bulge.
    template <int dim>
    void
    curve_layers(Side<dim> side, const dealii::types::manifold_id id)
    {
      side.cell->face(side.number)->set_all_manifold_ids(id);
      while (side.cell->manifold_id() != id && is_thin(side))
        {
          const unsigned int opposite = side.number ^ 1;
          side.cell->set_manifold_id(id);

          // In 3-D the lateral faces have curved edges, and must bend between them.
          if constexpr (dim == 3)
            side.cell->set_all_manifold_ids(id);
          if (side.cell->at_boundary(opposite))
            return;
          side.cell->face(opposite)->set_all_manifold_ids(id);
          side = {side.cell->neighbor(opposite), side.cell->neighbor_face_no(opposite)};
        }
    }

    /// The quadrilaterals or hexahedra of a Gmsh file.
    class GmshMesh : public UnstructuredMesh<GmshMesh>
    {
    public:
      explicit GmshMesh(const Section &section)
        : UnstructuredMesh(section)
        , file(section.input_file({"File", "",
                                   "A Gmsh mesh of quadrilaterals or hexahedra, in format 2.2 or "
                                   "4.1. Its physical names are the boundaries."}))
        , curved(section.list({"Curved boundaries", "auto",
                               "The boundaries of the file whose circles, cylinders and spheres "
                               "stay round under refinement: `auto` for all, `none`, or names."}))
      {
        section.require(!file.empty(), "File", "name the mesh file");
      }

      template <int dim>
      BoundaryNames
      create_in(dealii::Triangulation<dim> &triangulation) const
      {
        CellList list;
        try
          {
            list = read_gmsh(read_file(file, max_file_size), dim);
            prepare(list);
            create_cells(list, triangulation);
          }
        catch (const InputError &error)
          {
            section.require(false, "File", error.what());
            throw;
          }

        const std::vector<Side<dim>> sides = find_sides(list, triangulation);
        BoundaryNames                names;
        for (std::size_t f = 0; f < sides.size(); ++f)
          {
            const unsigned int id = list.faces[f].boundary;
            sides[f].cell->face(sides[f].number)->set_boundary_id(id);
            names.try_emplace(id, list.names[id]);
          }

        const std::vector<RoundSurface> surfaces = round_surfaces(list, names);
        for (unsigned int id = 0; id < surfaces.size(); ++id)
          {
            triangulation.set_manifold(id, *make_manifold<dim>(surfaces[id]));
            for (const std::size_t f : surfaces[id].faces)
              curve_layers(sides[f], id);
          }
        return names;
      }

    private:
      [[nodiscard]] std::vector<RoundSurface>
      round_surfaces(const CellList &list, const BoundaryNames &names) const
      {
        const auto is_listed = [&](const std::string &name) {
          return std::ranges::any_of(curved, [&](auto &entry) { return same_name(entry, name); });
        };

        std::vector<RoundSurface> surfaces;
        std::vector<std::string>  known{"auto", "none"};
        for (const auto &[id, name] : names)
          {
            known.push_back(name);
            if (!is_listed(name) && !is_listed("auto"))
              continue;
            const std::vector<RoundSurface> found = find_round_surfaces(list, id);
            section.require(!found.empty() || !is_listed(name), "Curved boundaries",
                            "no part of " + in_quotes(name) +
                              " lies on a circle, a cylinder or a sphere with at least four "
                              "faces, and at least eight to a full turn");
            surfaces.insert(surfaces.end(), found.begin(), found.end());
          }

        for (const std::string &entry : curved)
          section.require(
            std::ranges::any_of(known, [&](auto &name) { return same_name(entry, name); }),
            "Curved boundaries",
            "the mesh has no boundary " + in_quotes(entry) + ". " + suggestion(entry, known));
        return surfaces;
      }

      std::filesystem::path    file;
      std::vector<std::string> curved;
    };

    const CoarseMeshRegistration<GmshMesh> gmsh_mesh("file", "A mesh from Gmsh.");
  } // namespace
} // namespace relaxflow::internal
