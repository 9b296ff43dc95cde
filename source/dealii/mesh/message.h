#ifndef isoquad_dealii_mesh_message_h
#define isoquad_dealii_mesh_message_h

#include <deal.II/grid/tria.h>

#include <cstring>

namespace isoquad::internal
{
  /** Numbers and cells on their way to another rank. */
  using Message = std::vector<std::size_t>;

  inline void
  put_number(Message &message, const double number)
  {
    static_assert(sizeof(double) == sizeof(std::size_t));
    std::memcpy(&message.emplace_back(), &number, sizeof(number));
  }

  inline void
  put_cell(Message &message, const dealii::CellId &id)
  {
    message.insert(message.end(), {id.get_child_indices().size(), id.get_coarse_cell_id()});
    message.insert(message.end(), id.get_child_indices().begin(), id.get_child_indices().end());
  }

  /** Takes them out in the same order. */
  class MessageReader
  {
  public:
    explicit MessageReader(const Message &message)
      : next(message.data())
      , end(next + message.size())
    {
    }

    bool
    is_done() const
    {
      return next == end;
    }

    std::size_t
    word()
    {
      return *next++;
    }

    double
    number()
    {
      double value = 0;
      std::memcpy(&value, next++, sizeof(value));
      return value;
    }

    dealii::CellId
    cell()
    {
      std::vector<std::uint8_t> children(word());
      const auto coarse = static_cast<dealii::types::coarse_cell_id>(word());
      for (std::uint8_t &child : children)
        child = static_cast<std::uint8_t>(word());
      return {coarse, children};
    }

  private:
    const std::size_t *next, *end;
  };
} // namespace isoquad::internal

#endif
