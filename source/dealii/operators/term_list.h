#ifndef isoquad_dealii_operators_term_list_h
#define isoquad_dealii_operators_term_list_h

#include "tensor/term_kernel.h"

#include <functional>

namespace isoquad::internal
{
  /** Takes the unknowns of a term, and its matrix by rows, or null. */
  using TermVisitor = std::function<void(const std::vector<LocalIndex> &, const double *)>;

  /** Terms that lie near each other, and that one thread works through. */
  class TermBlock
  {
  public:
    /** The kernel must outlive the block. The unknowns are those of each copy in turn. */
    void
    add(const TermKernel &kernel,
        const std::vector<LocalIndex> &unknowns,
        const std::vector<double> &numbers);

    /** Gives spare memory back. */
    void
    shrink();

    void
    add_product(const double *in, double *out) const;

    void
    for_each_term(bool with_values, const TermVisitor &visit) const;

    /** The terms of one kernel, in batches of `n_lanes`. Spare lanes have the unknowns of the
     * first. */
    struct Run
    {
      const TermKernel *kernel;
      std::size_t n_terms;
      std::vector<LocalIndex> unknowns;
      std::vector<Lanes> data;
    };

    std::vector<Run> runs;
  };

  /** A sum of terms. Its products run on deal.II's threads, and do not depend on their number. */
  class TermList
  {
  public:
    /** So many pieces or patches make a block. */
    static constexpr std::size_t block_size = 1024;

    /** Call it after the last term is added. */
    void
    finish(LocalIndex n_unknowns);

    void
    add_product(const double *in, double *out) const;

    std::size_t
    memory_consumption() const;

    std::vector<TermBlock> blocks;

  private:
    /** The blocks of one colour share no unknown. */
    std::vector<std::vector<std::size_t>> colours;
  };
} // namespace isoquad::internal

#endif
