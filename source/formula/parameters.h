#ifndef isoquad_formula_parameters_h
#define isoquad_formula_parameters_h

#include "formula/graph.h"
#include <memory>

#include <map>
#include <set>
#include <string>

namespace isoquad::internal
{
  // A parameter is a named constant that can be changed. A formula keeps it as a step of its own,
  // which with_constants() replaces by the value before anything is enclosed.

  /** Stands for a text in a step. The empty text has 0. */
  using Name = std::uint32_t;

  Name
  name_of(const std::string &text);

  std::string
  text_of(Name name);

  using ParameterValues = std::map<Name, double>;

  /** The values that each parameter has, which are several if parts of a shape disagree. */
  using ParameterList = std::map<Name, std::set<double>>;

  /** Throws an InputError unless the value is finite. */
  NodeId
  make_parameter(Graph &graph, const std::string &name, double value);

  /** What a size must be, besides finite. */
  enum class Sign
  {
    positive,
    not_negative
  };

  /**
   * The node `value`, with the demand that `size` has this sign. A constant size is checked at
   * once, and any other by check_demands(). In the message of the InputError, the size takes the
   * place of
   * "{}".
   */
  NodeId
  demand(Graph &graph, NodeId value, NodeId size, Sign sign, const std::string &message);

  /** The node `value`, which lists a parameter as its own though it may not depend on it. */
  NodeId
  mention(Graph &graph, NodeId value, NodeId parameter);

  void
  check_demands(const Formula &formula, double time);

  void
  list_parameters(const Formula &formula, ParameterList &list);

  /** Throws an InputError that suggests a name if the list lacks this one. */
  Name
  find_parameter(const ParameterList &list, const std::string &name);

  /** The formula itself if these values change nothing in it. */
  std::shared_ptr<const Formula>
  with_values(const std::shared_ptr<const Formula> &formula, const ParameterValues &values);

  /** The formula with a clock that runs ahead by `lead`. */
  std::shared_ptr<const Formula>
  with_lead(const std::shared_ptr<const Formula> &formula, double lead);

  bool
  has_step(const Formula &formula, Op op);

  /** Puts in the values of the parameters, and the time if it is given. */
  Formula
  with_constants(const Formula &formula, std::optional<double> time);
} // namespace isoquad::internal

#endif
