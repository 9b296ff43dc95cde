#ifndef isoquad_exceptions_h
#define isoquad_exceptions_h

#include <stdexcept>

namespace isoquad
{
  /** Base of everything that isoquad throws. All are thrown in Release builds too. */
  class Error : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /** An argument, formula or file is unusable, or the level set is undefined at a point. */
  class InputError : public Error
  {
  public:
    using Error::Error;
  };

  /**
   * More of a cell is unresolved than ProofOptions::max_unresolved_share allows.
   * The generator that threw still holds its best rules and its report.
   */
  class UnresolvedError : public Error
  {
  public:
    using Error::Error;
  };
} // namespace isoquad

#endif
