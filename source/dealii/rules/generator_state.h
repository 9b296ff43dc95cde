#ifndef isoquad_dealii_rules_generator_state_h
#define isoquad_dealii_rules_generator_state_h

#include <isoquad/generator_base.h>

#include "dealii/cells/cell_setup.h"
#include "dealii/rules/full_rule.h"
#include "rule/compression.h"

namespace isoquad::internal
{
  /** Throws an InputError unless it is a rule on [0, 1] with positive weights. */
  LineRule
  to_line_rule(const dealii::Quadrature<1> &quadrature);

  /** Makes room for `size` points or normals, and returns the first coordinate after `n_kept`. */
  template <typename Point>
  double *
  room_in(std::vector<Point> &points, const std::size_t n_kept, const std::size_t size)
  {
    points.resize(size);
    return reinterpret_cast<double *>(points.data() + n_kept);
  }

  /** A rule that is filled in place, which deal.II's public interface cannot do without allocating.
   */
  template <int dim>
  class VolumeRule : public dealii::Quadrature<dim>
  {
  public:
    /** Keeps the first `n_kept` points, and appends the rule's. */
    void
    write(const std::size_t n_kept, const VolumePoints &rule, const RuleCoordinates &frame)
    {
      static_assert(dim == 0 || sizeof(dealii::Point<dim>) == dim * sizeof(double));
      const std::size_t size = n_kept + rule.size();
      this->weights.resize(size);
      frame.write(rule, room_in(this->quadrature_points, n_kept, size),
                  this->weights.data() + n_kept);
    }

    void
    push_back(const dealii::Point<dim> &point, const double weight)
    {
      this->quadrature_points.push_back(point);
      this->weights.push_back(weight);
    }

    void
    compress(const std::optional<unsigned int> &degree)
    {
      if (!degree)
        return;
      const std::size_t size = internal::compress(
        dim, *degree, this->weights.size(),
        reinterpret_cast<double *>(this->quadrature_points.data()), this->weights.data());
      this->quadrature_points.resize(size);
      this->weights.resize(size);
    }
  };

  template <int dim, int spacedim>
  class SurfaceRule : public ImmersedSurfaceQuadrature<dim, spacedim>
  {
  public:
    void
    write(const std::size_t n_kept,
          const std::vector<SurfacePoint> &surface,
          const RuleCoordinates &frame)
    {
      static_assert(sizeof(dealii::Tensor<1, spacedim>) == spacedim * sizeof(double));
      const std::size_t size = n_kept + surface.size();
      this->weights.resize(size);
      tags.resize(size);
      frame.write(surface, room_in(this->quadrature_points, n_kept, size),
                  this->weights.data() + n_kept, room_in(this->normals, n_kept, size));
      for (std::size_t i = 0; i < surface.size(); ++i)
        tags[n_kept + i] = surface[i].tag;
    }

    std::vector<dealii::types::boundary_id> tags;
  };

  /** The state of a generator. */
  template <int dim, int spacedim>
  class GeneratorState
  {
  public:
    GeneratorState(const dealii::hp::QCollection<1> &quadratures,
                   const AdditionalQGeneratorData &options);

    void
    select_line(unsigned int index);

    /** Builds the rules of the problem in `setup`. */
    void
    run(bool append);

    void
    clear();

    CellSetup<spacedim> setup;
    VolumeRule<dim> inside;
    VolumeRule<dim> outside;
    SurfaceRule<dim, spacedim> surface;
    Report report;

  private:
    std::vector<LineRule> lines;
    unsigned int line_index = 0;
  };
} // namespace isoquad::internal

#endif
