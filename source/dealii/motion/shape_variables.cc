#include <isoquad/moving_boundary.h>

#include "dealii/level_sets/convert.h"
#include "dealii/motion/variable_list.h"
#include "sources/solid/solid_primitive.h"
#include "sources/spline/spline_primitive.h"

namespace isoquad
{
  namespace internal
  {
    namespace
    {
      const FacetTree &
      facets_as_built(const ShapeTree &tree)
      {
        const Solid *const solid = solid_as_built(tree);
        if (solid == nullptr)
          throw InputError("Vertices are those of a solid as make_solid() or read_solid() gave it, "
                           "before any motion or Boolean.");
        const FacetTree &boundary = solid->boundary;
        if (!boundary.is_intact)
          throw InputError(
            "Facets of the solid cross or touch each other, so its boundary does not follow its "
            "vertices alone. Make a solid of each shell, and unite them.");
        return boundary;
      }
    } // namespace

    void
    VariableList::check_against(const ShapeTree &tree) const
    {
      const Contents contents = tree.contents();
      for (const auto &entry : variables.parameters)
        find_parameter(contents.parameters, text_of(entry.first));
      if (variables.data && contents.data.count(*variables.data) == 0)
        throw InputError(std::string("The ") +
                         (variables.vertex_numbers.empty() ? "spline" : "solid") +
                         " of the ShapeVariables is no part of the level set. After building it "
                         "anew, make them anew too.");
    }
  } // namespace internal

  template <int dim>
  ShapeVariables<dim>::ShapeVariables()
    : list(std::make_shared<internal::VariableList>())
  {
  }

  template <int dim>
  ShapeVariables<dim>
  ShapeVariables<dim>::parameters(const std::vector<std::string> &names)
  {
    ShapeVariables result;
    for (const std::string &name : names)
      if (!result.list->variables.parameters.emplace(internal::name_of(name), result.list->size++)
             .second)
        throw InputError("The parameter '" + name + "' is listed twice.");
    return result;
  }

  template <int dim>
  ShapeVariables<dim>
  ShapeVariables<dim>::time()
  {
    ShapeVariables result;
    result.list->variables.time = result.list->size++;
    return result;
  }

  template <int dim>
  ShapeVariables<dim>
  ShapeVariables<dim>::coefficients(const Spline<dim> &spline)
  {
    ShapeVariables result;
    internal::VariableList &list = *result.list;
    unsigned int n_splines = 0;
    for (const auto &[identity, primitive] : internal::Access::tree(spline)->contents().data)
      if (const auto *const own = dynamic_cast<const internal::SplinePrimitive *>(primitive))
        {
          list.variables.data = identity;
          list.size = own->spline->coefficients.size();
          ++n_splines;
        }
    if (n_splines != 1)
      throw InputError("The Spline was given another level set, and has no coefficients.");

    return result;
  }

  template <int dim>
  ShapeVariables<dim>
  ShapeVariables<dim>::vertices(const LevelSet<dim> &solid,
                                const std::vector<dealii::Point<dim>> &vertices)
  {
    const internal::FacetTree &boundary = internal::facets_as_built(*internal::Access::tree(solid));
    std::map<internal::Vector, std::uint32_t> numbers;
    for (std::uint32_t v = 0; v < vertices.size(); ++v)
      numbers.emplace(internal::to_vector(vertices[v]), v);
    ShapeVariables result;
    result.list->size = dim * vertices.size();
    result.list->variables.data = boundary.identity;
    std::vector<std::uint32_t> &own = result.list->variables.vertex_numbers;
    for (const internal::Facet &facet : boundary.facets)
      for (unsigned int v = 0; v < dim; ++v)
        {
          const auto entry = numbers.find(facet.corners[v]);
          if (entry == numbers.end())
            throw InputError("The solid has a vertex at " +
                             internal::to_text(facet.corners[v], dim) +
                             ", which the list lacks. get_vertices() gives all.");
          own.resize(std::max<std::size_t>(own.size(), facet.vertices[v] + 1));
          own[facet.vertices[v]] = entry->second;
        }
    return result;
  }

  template <int dim>
  std::vector<dealii::Point<dim>>
  get_vertices(const LevelSet<dim> &solid)
  {
    std::map<std::uint32_t, dealii::Point<dim>> numbered;
    for (const internal::Facet &facet :
         internal::facets_as_built(*internal::Access::tree(solid)).facets)
      for (unsigned int v = 0; v < dim; ++v)
        numbered[facet.vertices[v]] = internal::to_point<dim>(facet.corners[v]);
    std::vector<dealii::Point<dim>> vertices;
    vertices.reserve(numbered.size());
    for (const auto &entry : numbered)
      vertices.push_back(entry.second);
    return vertices;
  }

  template class ShapeVariables<1>;
  template class ShapeVariables<2>;
  template class ShapeVariables<3>;
  template std::vector<dealii::Point<2>>
  get_vertices(const LevelSet<2> &);
  template std::vector<dealii::Point<3>>
  get_vertices(const LevelSet<3> &);
} // namespace isoquad
