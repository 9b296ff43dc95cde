#ifndef isoquad_tree_booleans_h
#define isoquad_tree_booleans_h

#include "tree/shape_tree.h"

namespace isoquad::internal
{
  /** The union for Term::Kind::any, or the intersection for Term::Kind::all, of one or more models.
   * Those that depend on time must be at the same one. */
  ModelPointer
  join_models(Term::Kind kind, const std::vector<ModelPointer> &models);

  ModelPointer
  negated_model(const ModelPointer &model);

  ModelPointer
  tagged_model(const ModelPointer &model, Tag tag);
} // namespace isoquad::internal

#endif
