#ifndef isoquad_tree_sources_h
#define isoquad_tree_sources_h

#include "sources/spline/tensor_spline.h"
#include "tree/shape_tree.h"

namespace isoquad::internal
{
  /** A solid or its outside, and the tag of the facets that have none. */
  struct SignedSolid
  {
    std::shared_ptr<const Solid> solid;
    bool is_negated;
    Tag tag;
  };

  /** A model whose boundary is all facets. Booleans of such models are worked out once, facet by
   * facet. */
  class FacetedModel : public Model
  {
  public:
    virtual SignedSolid
    folded() const = 0;
  };

  /** Its value is the signed distance. */
  ModelPointer
  solid_model(std::shared_ptr<const Solid> solid);

  /** For a checked spline. */
  ModelPointer
  spline_model(std::shared_ptr<const TensorSpline> spline);

  /** For a model whose data cannot be moved itself. */
  ModelPointer
  moved_model(ModelPointer model, const Motion &motion);

  /** Model::cross() for a model after a motion. */
  bool
  cross_moved(const Model &model,
              const Motion &motion,
              const Crossing &crossing,
              Sensitivity &result);

} // namespace isoquad::internal

#endif
