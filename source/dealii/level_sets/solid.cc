#include <isoquad/exceptions.h>
#include <isoquad/solid.h>

#include "dealii/level_sets/convert.h"
#include "io/solid/solid_file.h"
#include "sources/cad/tessellation.h"
#include "sources/solid/polygon_faces.h"
#include "sources/solid/solid_primitive.h"

#include <deal.II/base/logstream.h>
#include <deal.II/distributed/tria_base.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

namespace isoquad
{
  namespace internal
  {
    namespace
    {
      template <int dim>
      SolidRecipe
      recipe_of(const SolidOptions<dim> &options)
      {
        SolidRecipe recipe;
        recipe.close_holes = options.close_holes;
        recipe.columns = options.columns;
        recipe.group_tags.insert(options.group_tags.begin(), options.group_tags.end());
        for (const auto &[file, tag] : options.patch_files)
          recipe.patches.push_back(read_patch(file, tag));
        if (options.facet_tags)
          recipe.facet_tags = [&options](const Vector &x, const Vector &normal) {
            return options.facet_tags(to_point<dim>(x), to_point<dim>(normal));
          };
        return recipe;
      }

      template <int dim>
      LevelSet<dim>
      level_set_of(const BuiltSolid &built, SolidSummary<dim> *const summary)
      {
        if (!built.repairs.empty())
          dealii::deallog << "isoquad mended a solid. " << built.repairs
                          << std::endl; // NOLINT(performance-avoid-endl): the log needs it.
        if (summary != nullptr)
          *summary = {to_bounding_box<dim>(built.solid->boundary.bounds()), built.repairs,
                      built.groups, built.faceting.volume_error};
        return LevelSet<dim>(solid_tree(built.solid));
      }

      template <int dim>
      LevelSet<dim>
      level_set_of(SurfaceMesh mesh,
                   const SolidOptions<dim> &options,
                   SolidSummary<dim> *const summary)
      {
        const SolidRecipe recipe = recipe_of(options);
        try
          {
            return level_set_of(build_solid(std::move(mesh), recipe), summary);
          }
        catch (const InputError &error)
          {
            throw InputError(std::string("Cannot make a solid of the surface: ") + error.what());
          }
      }

      template <int dim>
      SurfaceMesh
      mesh_with(const std::vector<dealii::Point<dim>> &vertices)
      {
        SurfaceMesh mesh;
        mesh.dim = dim;
        mesh.vertices.reserve(vertices.size());
        for (const dealii::Point<dim> &x : vertices)
          mesh.vertices.push_back(to_vector(x));
        return mesh;
      }

      /** Adds the vertices of a line from `start` on, hanging ones too, but not its other end. */
      template <typename Line>
      void
      add_corners(const Line &line, const unsigned int start, PolygonFaces &faces)
      {
        if (!line->has_children())
          return faces.add_corner(start);
        const unsigned int first = line->vertex_index(0) == start ? 0 : 1;
        add_corners(line->child(first), start, faces);
        add_corners(line->child(1 - first), line->child(0)->vertex_index(1), faces);
      }
    } // namespace
  }   // namespace internal

  template <int dim>
  LevelSet<dim>
  read_solid(const std::string &path,
             const SolidOptions<dim> &options,
             SolidSummary<dim> *const summary)
  {
    return internal::level_set_of(internal::read_solid(path, dim, internal::recipe_of(options)),
                                  summary);
  }

  template <int dim>
  LevelSet<dim>
  make_solid(const std::vector<dealii::Point<dim>> &vertices,
             const std::vector<std::array<unsigned int, std::size_t{dim}>> &facets,
             const SolidOptions<dim> &options,
             SolidSummary<dim> *const summary)
  {
    internal::check_n_facets(facets.size());
    internal::SurfaceMesh mesh = internal::mesh_with(vertices);
    for (const auto &facet : facets)
      mesh.faces.push_back({{facet[0], facet[1], facet[dim - 1]}, 0});
    return internal::level_set_of(std::move(mesh), options, summary);
  }

  template <int dim>
  LevelSet<dim>
  make_solid(const dealii::Triangulation<dim - 1, dim> &surface,
             const SolidOptions<dim> &options,
             SolidSummary<dim> *const summary)
  {
    if (dynamic_cast<const dealii::parallel::DistributedTriangulationBase<dim - 1, dim> *>(
          &surface) != nullptr)
      throw InputError(
        "make_solid() needs the whole surface on each rank, not a distributed Triangulation.");
    internal::SurfaceMesh mesh = internal::mesh_with(surface.get_vertices());
    mesh.holes_by_nesting = true;
    internal::PolygonFaces faces;
    for (const auto &cell : surface.active_cell_iterators())
      if constexpr (dim == 2)
        {
          const unsigned int last = cell->vertex_index(cell->direction_flag() ? 1 : 0);
          mesh.faces.push_back({{cell->vertex_index(cell->direction_flag() ? 0 : 1), last, last},
                                cell->material_id()});
        }
      else
        {
          // The vertices and the lines in their order round a triangle, and round a quadrilateral.
          constexpr std::array<std::array<unsigned int, 4>, 2> vertices = {{{0, 1, 2, 0},
                                                                            {0, 1, 3, 2}}},
                                                               lines = {
                                                                 {{0, 1, 2, 0}, {2, 1, 3, 0}}};
          const unsigned int n = cell->n_vertices();
          for (unsigned int i = 0; i < n; ++i)
            {
              const unsigned int side = cell->direction_flag() ? i : n - 1 - i,
                                 start = cell->direction_flag() ? side : (side + 1) % n;
              internal::add_corners(cell->line(lines[n - 3][side]),
                                    cell->vertex_index(vertices[n - 3][start]), faces);
            }
          faces.end_face(cell->material_id());
        }
    faces.add_to(mesh);
    return internal::level_set_of(std::move(mesh), options, summary);
  }

  LevelSet<3>
  make_solid(const TopoDS_Shape &part,
             const SolidOptions<3> &options,
             SolidSummary<3> *const summary)
  {
    return internal::level_set_of(internal::tessellate(part), options, summary);
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template LevelSet<dim> read_solid(const std::string &, const SolidOptions<dim> &,                \
                                    SolidSummary<dim> *);                                          \
  template LevelSet<dim> make_solid<dim>(const std::vector<dealii::Point<(dim)>> &,                \
                                         const std::vector<std::array<unsigned int, (dim)>> &,     \
                                         const SolidOptions<dim> &, SolidSummary<dim> *);          \
  template LevelSet<dim> make_solid<dim>(const dealii::Triangulation<(dim)-1, (dim)> &,            \
                                         const SolidOptions<dim> &, SolidSummary<dim> *);
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad
