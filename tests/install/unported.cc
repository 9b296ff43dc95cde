// A program for dealii::NonMatching, in each way of naming that. The manual's sed line must port
// all of them.

#include <deal.II/non_matching/mesh_classifier.h>
#include <deal.II/numerics/data_out.h>

#include "deal.II/non_matching/quadrature_generator.h"

template <typename Class>
constexpr bool is_ported = std::is_base_of_v<isoquad::GeneratorBase<2>, Class>;

namespace by_name
{
  static_assert(is_ported<dealii::NonMatching::QuadratureGenerator<2>> &&
                is_ported<::dealii::NonMatching::QuadratureGenerator<2>>);
  using namespace dealii;
  static_assert(is_ported<NonMatching::QuadratureGenerator<2>>);
} // namespace by_name

namespace by_directive
{
  using namespace dealii;
  using namespace NonMatching;
  static_assert(is_ported<QuadratureGenerator<2>> &&
                std::is_same_v<DataOut<2>, dealii::DataOut<2>>);
} // namespace by_directive

namespace by_alias
{
  namespace cut = dealii::NonMatching;
  static_assert(is_ported<cut::QuadratureGenerator<2>>);
} // namespace by_alias
