#ifndef isoquad_data_out_h
#define isoquad_data_out_h

#include <isoquad/space_tools.h>

#include <deal.II/numerics/data_out_dof_data.h>

namespace isoquad
{
  namespace internal
  {
    /** A solution in a Space, as a DataOut keeps it. */
    template <int dim>
    struct SpaceField
    {
      /** The values of the unknowns of each locally owned piece, one after the other. A piece has
       * those of each solution in turn. */
      std::vector<double> values;
      std::vector<std::string> names;
      std::vector<dealii::DataComponentInterpretation::DataComponentInterpretation> interpretation;
      const dealii::DataPostprocessor<dim> *postprocessor;
      unsigned int n_solutions;
    };
  } // namespace internal

  /**
   * What DataOut and DataOutSurface share. They take real vectors and postprocessors as
   * dealii::DataOut does, and have its writers. Their patches are the boxes through which the
   * level set is integrated, so they are curved, and keep sharp edges. Patches share no
   * vertices, and those of a triangle or a tetrahedron are squares or cubes with some corners in
   * one place.
   */
  template <int dim, int patch_dim>
  class DataOutOnPieces : public dealii::DataOut_DoFData<dim, patch_dim, dim, dim>
  {
  public:
    /** What each component or output variable is. */
    using Interpretation =
      std::vector<dealii::DataComponentInterpretation::DataComponentInterpretation>;

    /** Keeps a reference to the space. It draws all of its materials. */
    explicit DataOutOnPieces(const Space<dim> &space);

    /** A temporary would be gone before its use. */
    explicit DataOutOnPieces(const Space<dim> &&) = delete;

    /** Keeps a reference to the cache. */
    explicit DataOutOnPieces(const RuleCache<dim> &cache);

    /** A temporary would be gone before its use. */
    explicit DataOutOnPieces(const RuleCache<dim> &&) = delete;

    /** Adds a copy of a solution in the space, which is any vector, with a name for each component.
     * Under MPI the vector needs its locally relevant entries. */
    void
    add_solution(const internal::VectorEntries &solution,
                 const std::vector<std::string> &names,
                 const Interpretation &interpretation = {})
    {
      add_field({solution}, {{}, names, interpretation, nullptr, 1});
    }

    /** Adds one under a single name. With `dim` components it is a vector, and otherwise they are
     * numbered. */
    void
    add_solution(const internal::VectorEntries &solution, const std::string &name)
    {
      add_solution(solution, std::vector{name});
    }

    /** Adds what a postprocessor makes of one. It keeps a reference to that. */
    void
    add_solution(const internal::VectorEntries &solution,
                 const dealii::DataPostprocessor<dim> &postprocessor)
    {
      add_solutions({solution}, postprocessor);
    }

    /** Adds what a postprocessor makes of several. It sees the components of one after those of the
     * other. */
    void
    add_solutions(const std::vector<internal::VectorEntries> &solutions,
                  const dealii::DataPostprocessor<dim> &postprocessor)
    {
      add_field(solutions, {{},
                            postprocessor.get_names(),
                            postprocessor.get_data_component_interpretation(),
                            &postprocessor,
                            static_cast<unsigned int>(solutions.size())});
    }

    /** Builds the patches of the locally owned cells, through the cache's mapping. Each is
     * drawn with this many steps a side, and the error of its volume falls as their square. By
     * default they are the degree of the data, and at least 2 on a curved patch. */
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

    void
    add_field(const std::vector<internal::VectorEntries> &solutions,
              internal::SpaceField<dim> field);

    /** One of the two is set. */
    const RuleCache<dim> *cache = nullptr;
    const Space<dim> *space = nullptr;
    std::vector<internal::SpaceField<dim>> fields;
    /** The generation of the cache that those belong to. */
    std::uint64_t generation = 0;
  };

  /** Writes solutions on the domain of a Space or a RuleCache. */
  template <int dim>
  class DataOut : public DataOutOnPieces<dim, dim>
  {
  public:
    using DataOutOnPieces<dim, dim>::DataOutOnPieces;
  };

  /** Writes solutions on its boundary, in 2D and 3D, with the further fields `normal` and `tag`.
   * The end of the mesh is no part of that. BoundaryTags give each patch the tag of its middle. */
  template <int dim>
  class DataOutSurface : public DataOutOnPieces<dim, dim - 1>
  {
  public:
    using DataOutOnPieces<dim, dim - 1>::DataOutOnPieces;
  };
} // namespace isoquad

#endif
