#ifndef isoquad_sweep_sweep_h
#define isoquad_sweep_sweep_h

#include "sweep/base_rule.h"

namespace isoquad::internal
{
  /**
   * The high-order rules of a cut box: lines through the points of a base rule, cut at the
   * boundary's roots. This is the dimension reduction of R. Saye, SIAM J. Sci. Comput. 37 (2015).
   */
  class Sweep
  {
  public:
    void
    append(const Cut &cut, const LineRule &line, Workspace &workspace, Rule &rule);

  private:
    void
    sweep_volume(const LineRule &line, Rule &rule);
    void
    sweep_surface(unsigned int member, unsigned int side, const LineRule &line, Rule &rule);
    void
    find_roots(unsigned int member);
    void
    append_surface(unsigned int member, Rule &rule) const;
    Signs
    signs_at(unsigned int member, const LineSolver::Line &root) const;

    Pass pass;
    BaseRule base_rule;
    const std::vector<BasePoint> *base = nullptr;
    LineSolver solver;
    /** For each member, its root on each line. */
    std::array<std::vector<LineSolver::Line>, max_members> roots;
    PieceId last_piece = 0;
  };
} // namespace isoquad::internal

#endif
