#ifndef isoquad_dealii_space_face_cutter_h
#define isoquad_dealii_space_face_cutter_h

#include "dealii/space/cell_divider.h"

namespace isoquad::internal
{
  /** Finds which pieces meet where, and shares out the rules of faces and interfaces among them. */
  template <int dim>
  class FaceCutter
  {
  public:
    /** Takes a face without its `dof_indices`, and the shift from it to its neighbour's. */
    using Visit = std::function<void(SpaceFace<dim> &, const dealii::Tensor<1, dim> &)>;

    /** Without a 1D rule, a face may come with empty rules. */
    FaceCutter(const SpaceData<dim> &space, const dealii::Quadrature<1> *quadrature, Visit visit);

    /** Each inner face comes on one rank: from its finer side, or else from one of its two. */
    void
    cut_faces(bool inner, bool boundary);

    void
    cut_interfaces();

    /** Why the rule of a face was not proved. Otherwise empty. */
    std::string caveat;

  private:
    /** A face of a locally owned cell, or an interface in it. */
    struct Meeting
    {
      CellIterator<dim> cell;
      unsigned int face;
      /** Not valid at the end of the mesh. */
      CellIterator<dim> other;
      dealii::Tensor<1, dim> period;
      std::array<unsigned int, 2> materials;
    };

    /** One with its whole rules. */
    struct Job
    {
      Meeting meeting;
      SpaceFace<dim> whole;
    };

    void
    cut_face(const Meeting &meeting);

    ImmersedSurfaceQuadrature<dim>
    rule_on(const Meeting &meeting);

    /** Visits it at once, unless a cell has several pieces. Those wait until many of a cell's can
     * be told apart in one go. */
    void
    add(Job job);

    void
    finish(const std::vector<Job> &jobs);

    void
    finish_waiting();

    const SpaceData<dim> &space;
    bool with_rules;
    Visit visit;
    LineRule line;
    std::map<unsigned int, CellSetup<dim>> setups;
    PieceFinder<dim> finder;
    std::vector<Job> waiting;
    std::size_t n_waiting_points = 0;
    SpaceFace<dim> without_rules;
  };
} // namespace isoquad::internal

#endif
