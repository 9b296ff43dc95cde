#include "dealii/operators/term_list.h"

#include <deal.II/base/parallel.h>

namespace isoquad::internal
{
  namespace
  {
    /** This thread's room for the input, the output and the scratch of a kernel. */
    std::array<Lanes *, 3>
    room_for(const TermKernel &kernel)
    {
      thread_local std::vector<Lanes> room;
      room.resize(std::max(room.size(), 2 * kernel.n_unknowns + kernel.n_lanes_of_scratch));
      return {room.data(), room.data() + kernel.n_unknowns, room.data() + 2 * kernel.n_unknowns};
    }

    /** The matrices of a batch, column by column. */
    void
    find_matrices(const TermKernel &kernel, const Lanes *const data, std::vector<Lanes> &matrices)
    {
      const unsigned int n = kernel.n_unknowns;
      const auto [in, out, scratch] = room_for(kernel);
      matrices.resize(std::size_t{n} * n);
      std::fill_n(in, n, Lanes{});
      for (unsigned int i = 0; i < n; ++i)
        {
          in[i].lane.fill(1);
          kernel.apply(data, in, &matrices[i * n], scratch);
          in[i].lane.fill(0);
        }
    }
  } // namespace

  void
  TermBlock::add(const TermKernel &kernel,
                 const std::vector<LocalIndex> &unknowns,
                 const std::vector<double> &numbers)
  {
    auto run = std::find_if(runs.begin(), runs.end(),
                            [&](const Run &known) { return known.kernel == &kernel; });
    if (run == runs.end())
      run = runs.insert(run, {&kernel, 0, {}, {}});
    const unsigned int lane = run->n_terms++ % n_lanes;
    if (lane == 0)
      {
        run->data.resize(run->data.size() + kernel.n_lanes_of_data);
        for (const LocalIndex unknown : unknowns)
          run->unknowns.insert(run->unknowns.end(), n_lanes, unknown);
      }
    LocalIndex *const batch = &run->unknowns[run->unknowns.size() - unknowns.size() * n_lanes];
    for (std::size_t i = 0; i < unknowns.size(); ++i)
      batch[i * n_lanes + lane] = unknowns[i];
    kernel.store(numbers, lane, &run->data[run->data.size() - kernel.n_lanes_of_data]);
  }

  void
  TermBlock::shrink()
  {
    for (Run &run : runs)
      {
        run.unknowns.shrink_to_fit();
        run.data.shrink_to_fit();
      }
  }

  void
  TermBlock::add_product(const double *const input, double *const output) const
  {
    for (const auto &[kernel, n_terms, unknowns, data] : runs)
      {
        const unsigned int n = kernel->n_unknowns;
        const auto [in, out, scratch] = room_for(*kernel);
        const LocalIndex *next = unknowns.data();
        for (std::size_t first = 0; first < data.size(); first += kernel->n_lanes_of_data)
          for (unsigned int copy = 0; copy < kernel->n_copies; ++copy, next += n * n_lanes)
            {
              gather_lanes(input, next, n, in);
              // The next unknowns arrive while the kernel runs.
              for (std::size_t i = (next - unknowns.data()) + n * n_lanes,
                               end = std::min(unknowns.size(), i + n * n_lanes);
                   i < end; i += sizeof(Lanes) / sizeof(LocalIndex))
                __builtin_prefetch(&unknowns[i], 0, 2);
              kernel->apply(&data[first], in, out, scratch);
              scatter_lanes(out, next, n, output);
            }
      }
  }

  void
  TermBlock::for_each_term(const bool with_values, const TermVisitor &visit) const
  {
    std::vector<Lanes> matrices;
    std::vector<double> matrix;
    std::vector<LocalIndex> own;
    for (const auto &[kernel, n_terms, unknowns, data] : runs)
      for (std::size_t term = 0; term < n_terms; ++term)
        {
          const std::size_t n = kernel->n_unknowns, batch = term / n_lanes, lane = term % n_lanes;
          if (with_values && lane == 0)
            find_matrices(*kernel, &data[batch * kernel->n_lanes_of_data], matrices);
          matrix.resize(matrices.size());
          for (std::size_t i = 0; i < matrix.size(); ++i)
            matrix[i] = matrices[i][lane];
          own.resize(n);
          for (unsigned int copy = 0; copy < kernel->n_copies; ++copy)
            {
              for (std::size_t i = 0; i < n; ++i)
                own[i] = unknowns[((batch * kernel->n_copies + copy) * n + i) * n_lanes + lane];
              visit(own, with_values ? matrix.data() : nullptr);
            }
        }
  }

  void
  TermList::finish(const LocalIndex n_unknowns)
  {
    // The colours that each unknown has, as bits. A block that finds none free stands alone.
    constexpr unsigned int n_bits = 32;
    std::vector<std::uint32_t> used(n_unknowns);
    colours.assign(n_bits, {});
    for (std::size_t number = 0; number < blocks.size(); ++number)
      {
        blocks[number].shrink();
        std::uint32_t taken = 0;
        for (const TermBlock::Run &run : blocks[number].runs)
          for (const LocalIndex unknown : run.unknowns)
            taken |= used[unknown];
        const std::uint32_t bit = ~taken & (taken + 1);
        (bit != 0 ? colours[__builtin_ctz(bit)] : colours.emplace_back()).push_back(number);
        for (const TermBlock::Run &run : blocks[number].runs)
          for (const LocalIndex unknown : run.unknowns)
            used[unknown] |= bit;
      }
  }

  void
  TermList::add_product(const double *const in, double *const out) const
  {
    for (const std::vector<std::size_t> &colour : colours)
      if (!colour.empty())
        dealii::parallel::apply_to_subranges(
          std::size_t{0}, colour.size(),
          [&](const std::size_t first, const std::size_t last) {
            for (std::size_t i = first; i < last; ++i)
              blocks[colour[i]].add_product(in, out);
          },
          1);
  }

  std::size_t
  TermList::memory_consumption() const
  {
    std::size_t bytes = 0;
    for (const TermBlock &block : blocks)
      for (const TermBlock::Run &run : block.runs)
        bytes += run.unknowns.size() * sizeof(LocalIndex) + run.data.size() * sizeof(Lanes);
    return bytes;
  }
} // namespace isoquad::internal
