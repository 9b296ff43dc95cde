#ifndef isoquad_sources_solid_winding_h
#define isoquad_sources_solid_winding_h

#include "sources/solid/facet_tree.h"
#include "sources/solid/surface_mesh.h"

namespace isoquad::internal
{
  /**
   * Follows which closed shells wind round a point that moves. Each step is exact, so none spoils
   * the later ones, and a short step is cheap however many shells lie round it.
   */
  class ShellWalker
  {
  public:
    /** It starts outside all shells of the mesh. Faces in `slivers` close them, but are in no tree.
     */
    explicit ShellWalker(const SurfaceMesh &mesh);

    /** The tree has the facets of the mesh. Calls `change(shell, holds)` whenever a shell begins or
     * ends to wind round the point. */
    void
    move_to(const FacetTree &tree,
            const Vector &x,
            const std::function<void(std::uint32_t, bool)> &change);

    std::uint32_t
    shell_of(const Facet &facet) const
    {
      return shells[facet.plane];
    }

  private:
    std::vector<std::uint32_t> shells;
    std::vector<long> windings;
    /** The plane numbers of these facets are those of their shells. */
    FacetTree slivers;
    Vector place;
  };
} // namespace isoquad::internal

#endif
