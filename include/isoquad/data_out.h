#ifndef isoquad_data_out_h
#define isoquad_data_out_h

#include <isoquad/rule_cache.h>

#include <deal.II/numerics/data_out_dof_data.h>

namespace isoquad
{
  /**
   * What DataOut and DataOutSurface share. They take real vectors and postprocessors as
   * dealii::DataOut does, and have its writers. Their patches are the pieces through which the
   * cache's level set is integrated, so they are curved, and keep sharp edges. Pieces share no
   * vertices, and those of a triangle or a tetrahedron are squares or cubes with some corners in
   * one place.
   */
  template <int dim, int patch_dim>
  class DataOutOnPieces : public dealii::DataOut_DoFData<dim, patch_dim, dim, dim>
  {
  public:
    /** Keeps a reference to the cache. */
    explicit DataOutOnPieces(const RuleCache<dim> &cache);

    /** A temporary would be gone before its use. */
    explicit DataOutOnPieces(const RuleCache<dim> &&) = delete;

    /** Builds the patches of the locally owned cells, through the cache's mapping. Each piece is
     * drawn with this many steps a side, and the error of its volume falls as their square. By
     * default they are the degree of the data, and at least 2 on a curved piece. */
    void
    build_patches(unsigned int n_subdivisions = 0);

    /** Builds the patches, and places them by another mapping, such as one that displaces them. */
    void
    build_patches(const dealii::Mapping<dim> &mapping, unsigned int n_subdivisions = 0);

  protected:
    /** @cond */
    using Base = dealii::DataOut_DoFData<dim, patch_dim, dim, dim>;
    using Ranges =
      std::vector<std::tuple<unsigned int,
                             unsigned int,
                             std::string,
                             dealii::DataComponentInterpretation::DataComponentInterpretation>>;

    std::vector<std::string>
    get_dataset_names() const override;

    Ranges
    get_nonscalar_data_ranges() const override;
    /** @endcond */

  private:
    void
    build(const dealii::Mapping<dim> *mapping, unsigned int n_subdivisions);

    const RuleCache<dim> *cache;
  };

  /** Writes solutions on the domain of a RuleCache. */
  template <int dim>
  class DataOut : public DataOutOnPieces<dim, dim>
  {
  public:
    using DataOutOnPieces<dim, dim>::DataOutOnPieces;
  };

  /** Writes solutions on its boundary, in 2D and 3D, with the further fields `normal` and `tag`.
   * The end of the mesh is no part of that. */
  template <int dim>
  class DataOutSurface : public DataOutOnPieces<dim, dim - 1>
  {
  public:
    using DataOutOnPieces<dim, dim - 1>::DataOutOnPieces;
  };
} // namespace isoquad

#endif
