// Enclosures that are tight where a formula cancels, as an expanded polynomial does.
#include "formula/derivative.h"
#include "formula/tape.h"

namespace isoquad::internal
{
  std::optional<Enclosure>
  Tape::enclose_to_second_order(const Box &box, TapeMemory &memory) const
  {
    constexpr unsigned int longest = 20'000;
    if (size() > longest)
      return {};
    std::call_once(has_second_steps, [this] {
      Graph graph;
      const NodeId root = graph.import(value_steps());
      graph.folds_exactly = true;
      second_partials.resize(std::size_t{n_axes} * n_axes);
      for (unsigned int i = 0; i < n_axes; ++i)
        for (unsigned int j = 0, first = differentiate(graph, root, i); j <= i; ++j)
          second_partials[n_axes * i + j] = second_partials[n_axes * j + i] =
            differentiate(graph, first, j);
      second_steps = graph.extract(second_partials);
    });

    const Vector middle = center(box);
    Enclosure result = enclose(box_at(middle), memory);
    Box offsets;
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        offsets[i] = box[i] - exactly(middle[i]);
        result.value = result.value + result.gradient[i] * offsets[i];
      }
    if (internal::enclose_steps(second_steps.data(), second_steps.size(), box, memory) != 0)
      return {};
    for (unsigned int i = 0; i < n_axes; ++i)
      for (unsigned int j = 0; j < n_axes; ++j)
        if (const Interval bend = memory.ranges[second_partials[n_axes * i + j]];
            !offsets[j].is_zero() && !bend.is_zero())
          {
            const Interval turn = bend * offsets[j];
            result.gradient[i] = result.gradient[i] + turn;
            if (i <= j)
              result.value =
                result.value + (i == j ? bend * square(offsets[i]) * 0.5 : turn * offsets[i]);
          }
    return result;
  }
} // namespace isoquad::internal
