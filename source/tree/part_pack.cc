#include "tree/part_pack.h"

#include "region/pack.h"
#include "tree/surface_index.h"

namespace isoquad::internal
{
  namespace
  {
    std::vector<Literal>
    functions_of(const std::vector<ShapePart> &parts)
    {
      std::vector<Literal> functions;
      functions.reserve(parts.size());
      for (const ShapePart &part : parts)
        functions.push_back({part.shape->whole, part.is_negated});
      return functions;
    }

    class PartPack : public PackBranch
    {
    public:
      explicit PartPack(std::vector<ShapePart> given)
        : parts(std::move(given))
        , sieve(functions_of(parts))
      {
      }

    private:
      Near
      gather(const Box &box, Workspace &workspace) const override
      {
        Box reach = box;
        for (Interval &side : reach)
          side =
            side.is_zero()
              ? side
              : side + Interval{-1, 1} * (1e-9 * longest_side(box) + 64 * epsilon * magnitude(box));
        Near near;
        // How much the sieve has left depends on earlier tasks, so only what is kept counts as
        // work.
        const std::uint64_t work = workspace.work;
        for (const std::uint32_t part : sieve.candidates(reach))
          if (const Interval value = sieve.range(part, reach, workspace); !(value.lo > 0))
            {
              near.parts.push_back(part);
              near.is_covered = value.hi < 0;
              if (near.is_covered)
                break;
            }
        near.is_crowded = !near.is_covered && near.parts.size() > most_near &&
                          thins_out(near.parts, box, workspace);
        workspace.work = work + 100 + 20 * std::min(near.parts.size(), most_near);
        return near;
      }

      /** Whether each eighth of the box sees clearly fewer of these parts. */
      bool
      thins_out(const std::vector<std::uint32_t> &near, const Box &box, Workspace &workspace) const
      {
        for (unsigned int index = 0; index < 8; ++index)
          {
            const Box eighth = hull(box_at(center(box)), box_at(corner(box, index)));
            std::size_t n_away = 0;
            for (auto part = near.begin(); part != near.end() && 8 * n_away < near.size(); ++part)
              n_away += sieve.range(*part, eighth, workspace).lo > 0 ? 1 : 0;
            if (8 * n_away < near.size())
              return false;
          }
        return free_axes(box) != 0;
      }

      void
      append_part(const std::uint32_t part, Region &region) const override
      {
        parts[part].append_to(region);
      }

      Literal
      function_of(const std::uint32_t part) const override
      {
        return sieve.functions[part];
      }

      std::vector<ShapePart> parts;
      Sieve sieve;
    };
  } // namespace

  std::unique_ptr<const Branch>
  make_part_pack(std::vector<ShapePart> parts)
  {
    return std::make_unique<PartPack>(std::move(parts));
  }
} // namespace isoquad::internal
