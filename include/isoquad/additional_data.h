#ifndef isoquad_additional_data_h
#define isoquad_additional_data_h

#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

namespace isoquad
{
  /** The kind of Bézier cell that integrates a piece of the boundary. */
  enum class Method
  {
    /** A graph through the boundary's roots. With n points a side the error falls as h^(2n). */
    high_order,
    /** The quadratic curve of Yang, Qarariyah, Kang and Deng. 2D only. */
    quadratic,
    /** The chord between the boundary's crossings of a box. 2D only. */
    linear
  };

  /** How a box is found to lie inside, outside or on the boundary. */
  enum class Classification
  {
    /** By enclosures, which miss nothing. */
    interval,
    /** By the signs at its corners, for comparison. It can miss features, and is never certified.
     */
    corners
  };

  /** Which rules to build. The others stay empty, which saves their time. */
  struct Regions
  {
    bool inside = true;  ///< Where the level set is negative.
    bool outside = true; ///< Where it is positive.
    bool surface = true; ///< Where it is zero.
  };

  /** What every class needs that looks into cells: the limits of its proofs, and what is known of a
   * plain dealii::Function. Each option is checked when the object is built. */
  struct ProofOptions
  {
    /** The most boxes into which a cell is split. It bounds time and memory; at most 4,000,000. */
    std::size_t max_boxes = 200'000;

    /** If a larger share of a cell's volume stays unresolved, an UnresolvedError is thrown. */
    double max_unresolved_share = 1e-6;

    /**
     * A bound on the length of the gradient of a level set that offers only point values. Boxes are
     * then proved inside or outside against it.
     */
    std::optional<double> lipschitz_bound;

    /**
     * A bound on the absolute value of each second derivative of a level set that offers only point
     * values. The whole partition is then certified against it.
     */
    std::optional<double> hessian_bound;

    /** Set it if several threads may call value() of a plain dealii::Function at once. RuleCache
     * then uses deal.II's threads for it, as it does for all other level sets. */
    bool function_is_thread_safe = false;

    /** Called now and then by long work on a mesh, with the name of its phase and the share of that
     * which is done. Calls never overlap. */
    std::function<void(const char *, double)> progress;
  };

  /**
   * Adds the accuracy of integrals. A tolerance always limits the error of one result, as a share
   * of the size of the region that this result covers: a cell, a box or a mesh. Rules meet it by an
   * estimate, and an IntegralBounder with a proof.
   */
  struct AccuracyOptions : ProofOptions
  {
    /**
     * The error allowed in the integral over the inside, as a share of the region's volume. The
     * integrand is 1 unless one is set. For rules it makes the 1D rule a minimum: pieces get more
     * points or are split until it is met.
     */
    std::optional<double> tolerance;

    /** The error allowed in the integral over the boundary, as a share of the region's volume to
     * the power (dim - 1) / dim. */
    std::optional<double> surface_tolerance;
  };

  /** The fields of deal.II's AdditionalQGeneratorData, for ported programs. None has an effect:
   * isoquad splits until it has a proof, finds roots to rounding, and has no absolute thresholds.
   */
  struct PortedOptions
  {
    unsigned int max_box_splits = 4;              ///< Ignored.
    double lower_bound_implicit_function = 1e-11; ///< Ignored.
    double min_distance_between_roots = 1e-12;    ///< Ignored.
    double limit_to_be_definite = 1e-11;          ///< Ignored.
    double root_finder_tolerance = 1e-12;         ///< Ignored.
    unsigned int max_root_finder_splits = 2;      ///< Ignored.
    bool split_in_half = true;                    ///< Ignored.
  };

  /** Adds what only the classes need that build rules. */
  struct AdditionalQGeneratorData : AccuracyOptions, PortedOptions
  {
    AdditionalQGeneratorData() = default;

    /** Takes these options, and the defaults of all others. */
    explicit AdditionalQGeneratorData(const ProofOptions &options)
      : AccuracyOptions{options, {}, {}}
    {
    }

    /** Takes these options with their tolerances, and the defaults of all others. */
    explicit AdditionalQGeneratorData(const AccuracyOptions &options)
      : AccuracyOptions(options)
    {
    }

    /** Takes the arguments of deal.II's class of this name. None of them has an effect. */
    AdditionalQGeneratorData(const unsigned int max_box_splits,
                             const double lower_bound_implicit_function = 1e-11,
                             const double min_distance_between_roots = 1e-12,
                             const double limit_to_be_definite = 1e-11,
                             const double root_finder_tolerance = 1e-12,
                             const unsigned int max_root_finder_splits = 2,
                             const bool split_in_half = true)
      : PortedOptions{
          max_box_splits,       lower_bound_implicit_function, min_distance_between_roots,
          limit_to_be_definite, root_finder_tolerance,         max_root_finder_splits,
          split_in_half}
    {
    }

    /** The rules to build. */
    Regions regions;

    /**
     * A relative error that will do, such as 1e-3. Boxes and voxels that are smaller than their
     * cell then get fewer points than the 1D rule has. It is a rule of thumb, and excludes a
     * tolerance.
     */
    std::optional<double> coarse_accuracy;

    /**
     * If set to p, the inside and outside rules shrink to at most (p + 1)^dim of their own points,
     * which may be 512 at most. The weights stay positive, and polynomials of degree p in each
     * variable keep their integrals. A mass matrix of degree k needs p = 2k.
     */
    std::optional<unsigned int> compression_degree;

    /**
     * If set to p, each tag of a cell's surface rule keeps at most (dim + 1) (p + 1)^dim points,
     * which may be 512 at most. Polynomials of degree p in each variable keep their integrals over
     * it, and so do their products with the normal.
     */
    std::optional<unsigned int> surface_compression_degree;

    /** The degree up to which polynomials times the normal keep their integrals, if lower than
     * `surface_compression_degree`. At 0 that takes only dim more points. */
    std::optional<unsigned int> normal_compression_degree;

    /**
     * Singular points of the boundary that are known in advance, in the level set's coordinates;
     * coordinates beyond the dimension are ignored. Cells are split there.
     */
    std::vector<std::array<double, 3>> singular_points;

    /** The kind of Bézier cell. */
    Method method = Method::high_order;

    /** Classification::corners needs Method::quadratic or Method::linear. */
    Classification classification = Classification::interval;

    /** If set, boundary boxes are first halved this often along every axis; at most 30. */
    std::optional<unsigned int> depth;

    /**
     * For each axis, whether a topology joins the two faces across it, wherever both are inside or
     * both outside. A mesh must have those faces as periodic neighbours that are translates along
     * the axis.
     */
    std::array<bool, 3> periodic = {};
  };
} // namespace isoquad

#endif
