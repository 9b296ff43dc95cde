#include "tree/boolean_shape.h"

#include "region/pack.h"
#include "tree/extreme_surface.h"
#include "tree/surface_index.h"

namespace isoquad::internal
{
  namespace
  {
    void
    append_to(const ShapePart &operand, Region &region)
    {
      const Region &own = operand.part->region;
      const std::size_t first = region.size();
      if (operand.tag && !constant_value(own[0]))
        region.push_back({Term::Kind::tagged, false, 1 + own[0].size, *operand.tag});
      region.insert(region.end(), own.begin(), own.end());
      region[first].negated = region[first].negated != operand.is_negated;
    }

    std::vector<Literal>
    functions_of(const std::vector<ShapePart> &parts)
    {
      std::vector<Literal> functions;
      functions.reserve(parts.size());
      for (const ShapePart &part : parts)
        functions.push_back({part.part->whole, part.is_negated});
      return functions;
    }

    /** The union of any shapes, under a spatial index. */
    class PartPack : public PackSource
    {
    public:
      explicit PartPack(std::vector<ShapePart> given)
        : parts(std::move(given))
        , index(functions_of(parts))
      {
      }

    private:
      Near
      gather(const Box &box, Workspace &workspace) const override
      {
        // A part that ends within this share of the box may own one of its faces, so it counts as
        // near.
        constexpr double room = 1e-9;
        Box reach = box;
        for (Interval &side : reach)
          side =
            side.is_zero()
              ? side
              : side + Interval{-1, 1} * (room * longest_side(box) + 64 * epsilon * magnitude(box));
        Near near;
        // How much the index has left depends on earlier tasks, so only what is kept counts as
        // work.
        const std::uint64_t work = workspace.work;
        for (const std::uint32_t part : index.candidates(reach))
          if (const Interval value = index.range(part, reach, workspace); !(value.lo > 0))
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
      thins_out(const Parts &near, const Box &box, Workspace &workspace) const
      {
        for (unsigned int c = 0; c < 8; ++c)
          {
            const Box eighth = hull(box_at(center(box)), box_at(corner(box, c)));
            std::size_t n_away = 0;
            for (auto part = near.begin(); part != near.end() && 8 * n_away < near.size(); ++part)
              n_away += index.range(*part, eighth, workspace).lo > 0 ? 1 : 0;
            if (8 * n_away < near.size())
              return false;
          }
        return free_axes(box) != 0;
      }

      void
      append_part(const std::uint32_t part, Region &region) const override
      {
        append_to(parts[part], region);
      }

      Literal
      function_of(const std::uint32_t part) const override
      {
        return index.functions[part];
      }

      std::vector<ShapePart> parts;
      SurfaceIndex index;
    };
  } // namespace

  std::shared_ptr<const Shape>
  boolean_shape(const Term::Kind kind, std::vector<ShapePart> parts)
  {
    auto shape = std::make_shared<Shape>();
    std::vector<Literal> wholes = functions_of(parts);
    for (const ShapePart &operand : parts)
      shape->include(operand.part);

    const bool has_materials = kind == Term::Kind::first;
    if (parts.size() > most_unindexed && !has_materials)
      {
        // An intersection is the outside of the union of the outsides.
        const bool is_negated = kind == Term::Kind::all;
        for (ShapePart &operand : parts)
          operand.is_negated = operand.is_negated != is_negated;
        const Surface &pack = shape->own(std::make_unique<PartPack>(std::move(parts)));
        shape->region = {member_term(pack, is_negated)};
        shape->has_many_features = true;
        if (!shape->may_be_undefined)
          wholes = {{&pack, is_negated}};
      }
    else
      {
        shape->n_labels = has_materials ? parts.size() + 1 : 0;
        TermBuilder all(shape->region, {kind});
        for (std::size_t i = 0; i < parts.size(); ++i)
          {
            if (has_materials)
              {
                TermBuilder material(shape->region, {Term::Kind::labelled, false, 1,
                                                     static_cast<Tag>(parts.size() - i)});
                append_to(parts[i], shape->region);
                material.child_done();
                material.finish();
              }
            else
              append_to(parts[i], shape->region);
            if (!all.child_done())
              break;
          }
        all.finish();
      }
    shape->whole = wholes.size() == 1 && !wholes[0].negated && !has_materials
                     ? wholes[0].surface
                     : &shape->own(make_extreme_surface(has_materials ? Term::Kind::any : kind,
                                                        std::move(wholes)));
    return shape;
  }
} // namespace isoquad::internal
