#ifndef isoquad_sources_solid_surface_mesh_h
#define isoquad_sources_solid_surface_mesh_h

#include "sources/solid/facet.h"

#include <string>
#include <vector>

namespace isoquad::internal
{
  /** The most facets of a solid, which then takes about 6 GB while it is built. */
  constexpr std::size_t max_facets = 20'000'000;

  /** Throws an InputError beyond that. */
  void
  check_n_facets(std::size_t n);

  /** A face of a CAD part, for a list that helps to tag it. */
  struct ListedFace
  {
    /** Such as "plane" or "cylinder". */
    std::string kind;
    double area;
    Vector center;
    /** Those that SolidRecipe::group_tags can use for it. */
    std::vector<std::string> names;
  };

  /** What facets leave open where they stand in for curved faces. All is zero if they do not. */
  struct Faceting
  {
    /** How far they are off the faces, and the errors of the volume and the area that follow. */
    double distance = 0, volume_error = 0, area_error = 0;
  };

  /** Triangles, or in 2D segments, as a file or a user gives them. */
  struct SurfaceMesh
  {
    struct Face
    {
      VertexNumbers vertices;
      /** If the mesh has groups: 0 for none, or else one more than the number of its own. */
      Tag tag;
      /** The number of its shell, once those are found. A shell is a closed part of the surface. */
      std::uint32_t shell = 0;
    };

    std::array<Vector, 3>
    corners_of(const Face &face) const
    {
      return {vertices[face.vertices[0]], vertices[face.vertices[1]], vertices[face.vertices[2]]};
    }

    /** In 2D: joins the corners by segments, in a ring or an open line. */
    void
    add_line(std::vector<Vector> corners, bool is_closed);

    /** The bounding box of the vertices that are in use. */
    Box
    bounds() const;

    /** The facets that have a direction. Each has the number of its face for that of its plane. */
    std::vector<Facet>
    facets() const;

    /** Removes the faces whose numbers `is_gone` holds for, and returns how many. */
    template <typename IsGone>
    std::size_t
    remove_faces(const IsGone &is_gone)
    {
      std::size_t n_kept = 0;
      for (std::size_t i = 0; i < faces.size(); ++i)
        if (!is_gone(i))
          faces[n_kept++] = faces[i];
      const std::size_t n_gone = faces.size() - n_kept;
      faces.resize(n_kept);
      return n_gone;
    }

    unsigned int dim = 3;
    std::vector<Vector> vertices;
    std::vector<Face> faces;
    /** Faces of no area that mending has taken out, and that their shells need to be closed. */
    std::vector<Face> slivers;
    std::size_t n_shells = 0;
    /** For each group of a file, the names that it goes by, the most special last. */
    std::vector<std::vector<std::string>> groups;
    /** Set if the direction of a shell tells nothing, and one within another is a hole. */
    bool holes_by_nesting = false;
    /** For text: the value of the last digit of its large coordinates. Otherwise 0. */
    double last_digit = 0;
    /** Set if the file stores floats. */
    bool is_single_precision = false;
    /** For a table: how it was understood, in a sentence. */
    std::string description;
    /** For a CAD part: its faces, which are the groups. */
    std::vector<ListedFace> listed_faces;
    Faceting faceting;
  };

  /** One facet's use of a ridge: an edge between triangles, or a vertex between segments. */
  struct RidgeUse
  {
    /** The ridge's vertices, the lower first. */
    std::pair<std::uint32_t, std::uint32_t> ridge;
    /** The number of the facet. */
    std::uint32_t face;
    std::uint8_t side;
    /** Opposite for two neighbours that face the same way. */
    std::int8_t sign;
  };

  /** The uses of all ridges, with those of one ridge together. */
  class Ridges
  {
  public:
    /** Each of the faces has `vertices`. */
    template <typename Faces>
    Ridges(const Faces &faces, const unsigned int dim)
    {
      uses.reserve(dim * faces.size());
      for (std::uint32_t face = 0; face < faces.size(); ++face)
        for (unsigned int side = 0; side < dim; ++side)
          {
            const std::uint32_t a = faces[face].vertices[side],
                                b = dim == 3 ? faces[face].vertices[(side + 1) % 3] : a;
            uses.push_back({std::minmax(a, b), face, static_cast<std::uint8_t>(side),
                            static_cast<std::int8_t>((dim == 3 ? a < b : side == 0) ? 1 : -1)});
          }
      sort();
    }

    /** Calls `visit(first use, number of uses)` for each ridge. */
    template <typename Visit>
    void
    for_each(const Visit &visit) const
    {
      for (std::size_t first = 0, last = 0; first < uses.size(); first = last)
        {
          for (; last < uses.size() && uses[last].ridge == uses[first].ridge; ++last)
            {
            }
          visit(&uses[first], last - first);
        }
    }

  private:
    void
    sort();

    std::vector<RidgeUse> uses;
  };
} // namespace isoquad::internal

#endif
