#include "dealii/pieces/rank_classes.h"

#include <boost/serialization/array.hpp>
#include <boost/serialization/set.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/utility.hpp>
#include <boost/serialization/vector.hpp>

// Lets deal.II send a rank's classes to the others.
namespace boost::serialization
{
  template <typename Archive>
  void
  serialize(Archive &archive, isoquad::internal::Interval &range, unsigned int)
  {
    archive &range.lo &range.hi;
  }

  template <typename Archive>
  void
  serialize(Archive &archive, isoquad::internal::NodeClass &node, unsigned int)
  {
    archive &node.kinds &node.key &node.data.volume &node.data.box &node.data.tags &node.data
      .boundary_ids &node.data.faces;
  }

  template <typename Archive>
  void
  serialize(Archive &archive, isoquad::internal::PeriodicLink &link, unsigned int)
  {
    archive &link.upper &link.lower &link.axis;
  }

  template <typename Archive>
  void
  serialize(Archive &archive, isoquad::internal::RankClasses &rank, unsigned int)
  {
    archive &rank.classes &rank.links &rank.euler_characteristic &rank.may_pinch &rank.caveat &rank
      .unresolved &rank.cut_links &rank.periodic_links &rank.periodic;
  }
} // namespace boost::serialization

namespace isoquad::internal
{
  std::vector<RankClasses>
  gather_classes(const Ranks &ranks, const RankClasses &own)
  {
    return ranks.communicator ? dealii::Utilities::MPI::all_gather(*ranks.communicator, own)
                              : std::vector{own};
  }
} // namespace isoquad::internal
