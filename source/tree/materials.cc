#include "tree/materials.h"

#include <isoquad/exceptions.h>

#include "tree/booleans.h"
#include "tree/extreme_surface.h"

namespace isoquad::internal
{
  namespace
  {
    class MaterialsModel : public Model
    {
    public:
      explicit MaterialsModel(std::vector<ModelPointer> materials)
        : materials(std::move(materials))
      {
      }

      Jet
      at(const Vector &x, const unsigned int order) const override
      {
        return join_models(Term::Kind::any, materials)->at(x, order);
      }

      ModelPointer
      moved_by(const Motion &motion) const override
      {
        std::vector<ModelPointer> moved = materials;
        for (ModelPointer &material : moved)
          material = material->moved_by(motion);
        return materials_model(moved);
      }

      bool
      cross(const Crossing &, Sensitivity &) const override
      {
        return false;
      }

    private:
      std::shared_ptr<const Shape>
      build_shape() const override
      {
        auto shape = std::make_shared<Shape>();
        shape->n_labels = materials.size() + 1;
        std::vector<Literal> wholes;
        Region all = {{Term::Kind::first}};
        for (const ModelPointer &material : materials)
          {
            const std::shared_ptr<const Shape> &part = material->shape();
            all.push_back({Term::Kind::labelled, false, 1 + part->region[0].size,
                           static_cast<Tag>(materials.size() - wholes.size())});
            all.insert(all.end(), part->region.begin(), part->region.end());
            shape->include(part);
            wholes.push_back({part->whole, false});
          }
        all[0].size = all.size();
        rewrite(all[0], shape->region,
                [&](const Branch &branch) { shape->region.push_back(member_term(branch)); });
        shape->whole =
          shape->branches.emplace_back(make_extreme_branch(Term::Kind::any, std::move(wholes)))
            .get();
        return shape;
      }

      std::vector<ModelPointer> materials;
    };
  } // namespace

  ModelPointer
  materials_model(const std::vector<ModelPointer> &materials)
  {
    if (materials.size() > most_materials)
      throw InputError("There are " + std::to_string(materials.size()) +
                       " materials; the limit is " + std::to_string(most_materials) +
                       ". Unite the shapes of one material, and tell them apart by tags.");
    return std::make_shared<const MaterialsModel>(materials);
  }
} // namespace isoquad::internal
