#ifndef isoquad_subdivision_h
#define isoquad_subdivision_h

#include <isoquad/additional_data.h>
#include <isoquad/report.h>
#include <isoquad/topology.h>

#include <deal.II/base/bounding_box.h>
#include <deal.II/base/function.h>
#include <deal.II/base/quadrature.h>

#include <iosfwd>
#include <memory>

namespace isoquad
{
  namespace internal
  {
    template <int dim>
    struct SubdividedBox;
  } // namespace internal

  /** The tensor-product Bézier map through which a piece of a box is integrated. */
  template <int dim>
  struct BezierCell
  {
    /** What the piece is part of. A piece of surface has dim - 1 parameters, and the others dim. */
    enum class Kind
    {
      inside,
      outside,
      surface
    };

    /** The kind of this piece. */
    Kind kind;
    /** The degree in each parameter: one less than the points a side, from 1 to 9; 2 for
     * Method::quadratic. */
    unsigned int degree;
    /** For a piece of surface, its tag(). */
    unsigned int tag;
    /** The first index runs fastest. */
    std::vector<dealii::Point<dim>> control_points;
  };

  /**
   * The subdivision that a generator would make of a box, to look at: what the commands
   * `isoquad integrate`, `topology`, `plot` and `rule` offer. All coordinates are real ones. One
   * thread may use it at a time.
   */
  template <int dim>
  class Subdivision
  {
  public:
    /** The totals of the rules. */
    struct Integrals
    {
      /** The volume of the inside. */
      double volume;
      /** The measure of the boundary. */
      double surface;
      /** The integral of the integrand over the inside. */
      double integral;
      /** The points of the inside rule. */
      std::size_t n_points;
    };

    /**
     * Subdivides a grid of cells. Tolerances are shares of the whole box. It does not throw for
     * unresolved boxes, since they may be what is to be looked at; see get_report().
     * A plain dealii::Function must outlive this object. A null integrand stands for 1.
     */
    Subdivision(const dealii::Function<dim> &level_set,
                const dealii::BoundingBox<dim> &box,
                const dealii::Quadrature<1> &quadrature_1d,
                const AdditionalQGeneratorData &additional_data = AdditionalQGeneratorData(),
                unsigned int cells_a_side = 1,
                const dealii::Function<dim> *integrand = nullptr);

    /** What was proved, with error estimates. */
    const Report &
    get_report() const;

    /** Adds up the rules, without holding them all. */
    Integrals
    integrate() const;

    /** Proves what it can of the topology in the whole box. The cells play no part in that. */
    Topology<dim>
    compute_topology() const;

    /** The pieces of all boxes but the unresolved ones. */
    std::vector<BezierCell<dim>>
    get_bezier_cells() const;

    /** A picture of the boxes, the Bézier curves and the points. Throws unless `dim` is 2. */
    void
    write_svg(std::ostream &out, const std::string &title = "") const;

    /** The curved cells and the points with their weights, for ParaView. */
    void
    write_vtu(std::ostream &out) const;

    /** Points, weights, normals and tags, to full precision. */
    void
    write_csv(std::ostream &out) const;

    /** Writes the points, weights, normals and tags as a JSON object. */
    void
    write_json(std::ostream &out) const;

  private:
    std::shared_ptr<internal::SubdividedBox<dim>> state;
  };
} // namespace isoquad

#endif
