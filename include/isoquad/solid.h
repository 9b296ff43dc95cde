#ifndef isoquad_solid_h
#define isoquad_solid_h

#include <isoquad/level_set.h>

#include <deal.II/base/bounding_box.h>
#include <deal.II/base/types.h>
#include <deal.II/grid/tria.h>

#include <functional>

class TopoDS_Shape;

namespace isoquad
{
  /**
   * How a surface becomes a solid: the set that it encloses. A facet is a triangle of the surface,
   * or in 2D a segment. Of the three sources of tags, a later one overrules an earlier one.
   */
  template <int dim>
  struct SolidOptions
  {
    /** Accept a surface with holes, and close them by a guess. No result is then certified. */
    bool close_holes = false;

    /** Tags for the groups and objects of an OBJ file, or the named solids of a text STL file. A
     * CAD part has the names of its faces and bodies, and "face 3", "body 1" and "colour ff0000".
     */
    std::map<std::string, dealii::types::boundary_id> group_tags;

    /** Tags for files that each hold some facets of the same surface. */
    std::vector<std::pair<std::string, dealii::types::boundary_id>> patch_files;

    /** The tag of a facet, from its center and its outward unit normal. A result of 0 changes
     * nothing. */
    std::function<dealii::types::boundary_id(const dealii::Point<dim> &,
                                             const dealii::Tensor<1, dim> &)>
      facet_tags;

    /** For a table of corners: if not empty, the names of all its columns, such as "name,x,y,ring".
     * They replace the header. */
    std::string columns{};
  };

  /** What was found while a solid was built. */
  template <int dim>
  struct SolidSummary
  {
    /** The least box that holds it. */
    dealii::BoundingBox<dim> bounding_box;

    /** The flaws that were mended, in sentences. Empty if there were none. It also goes to
     * `deallog`. */
    std::string repairs;

    /** The names that SolidOptions::group_tags can use. */
    std::vector<std::string> groups;

    /** Where facets stand in for the curved faces of a CAD part: about the most volume that lies
     * between the two. Otherwise 0. */
    double volume_error = 0;
  };

  /**
   * The solid in a file: STEP, STL, OBJ, PLY or OFF in 3D, and WKT or CSV in 2D. Its value is the
   * signed distance from its boundary. Ordinary flaws are mended. A malformed file, an open
   * surface, more than 2 GiB or more than 20 million facets get an InputError.
   *
   * @param path The file. Its content tells the format.
   * @param options Tags, and what to do about holes.
   * @param summary Filled, unless it is null.
   */
  template <int dim>
  LevelSet<dim>
  read_solid(const std::string &path,
             const SolidOptions<dim> &options = {},
             SolidSummary<dim> *summary = nullptr);

  /** The solid that some facets enclose, which number their vertices from 0. Seen from outside, a
   * triangle runs counterclockwise; a segment has the inside on its left. So the shell round a
   * cavity runs the other way than the shell round a body. */
  template <int dim>
  LevelSet<dim>
  make_solid(const std::vector<dealii::Point<dim>> &vertices,
             const std::vector<std::array<unsigned int, std::size_t{dim}>> &facets,
             const SolidOptions<dim> &options = {},
             SolidSummary<dim> *summary = nullptr);

  /** The solid that the active cells of a surface mesh enclose. That mesh must not be distributed.
   * Its material ids become tags. A quadrilateral counts as two flat triangles, and a shell within
   * another as a cavity. */
  template <int dim>
  LevelSet<dim>
  make_solid(const dealii::Triangulation<dim - 1, dim> &surface,
             const SolidOptions<dim> &options = {},
             SolidSummary<dim> *summary = nullptr);

  /** The bodies of a shape of OpenCASCADE, as dealii::OpenCASCADE gives it. The shape is not
   * changed, and keeps its unit. Facets stand in for its curved faces, as for those of a STEP file,
   * and results are then not certified. */
  LevelSet<3>
  make_solid(const TopoDS_Shape &part,
             const SolidOptions<3> &options = {},
             SolidSummary<3> *summary = nullptr);
} // namespace isoquad

#endif
