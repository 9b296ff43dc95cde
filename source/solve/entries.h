#ifndef isoquad_solve_entries_h
#define isoquad_solve_entries_h

#include <isoquad/exceptions.h>

#include <deal.II/base/parameter_handler.h>

#include <optional>

namespace isoquad::solve
{
  enum class Physics
  {
    heat,
    elasticity,
    stokes
  };

  /** The entries of a parameter file, by their names. */
  class Entries
  {
  public:
    /** All have their defaults. */
    Entries();

    /** Throws an InputError if the file is malformed, or sets an entry that would have no effect.
     */
    void
    read(const std::string &file);

    /** Writes them as a parameter file, with their meanings. */
    void
    describe(std::ostream &out) const;

    /** Whether it differs from its default. */
    bool
    has(const std::string &name) const;

    std::string
    text(const std::string &name) const
    {
      return handler.get(name);
    }

    /** As dealii::Patterns reads such a type. */
    template <typename Type>
    Type
    get(const std::string &name) const
    {
      return dealii::Patterns::Tools::Convert<Type>::to_value(text(name));
    }

    /** Nothing if it is empty. */
    std::optional<unsigned int>
    count(const std::string &name) const
    {
      return text(name).empty() ? std::nullopt : std::optional(get<unsigned int>(name));
    }

    /** A file's name, which counts from the folder of the parameter file. */
    std::string
    beside_file(const std::string &name) const;

    std::string
    path(const std::string &name) const
    {
      return beside_file(text(name));
    }

    Physics physics = Physics::heat;
    bool homogenize = false;
    std::map<std::string, double> constants;

  private:
    void
    check_outputs() const;

    dealii::ParameterHandler handler;
    std::string own_path;
  };

  /** Runs `read`, and puts the name of an entry before its InputErrors. */
  template <typename Read>
  auto
  in_entry(const std::string &name, const Read &read)
  {
    try
      {
        return read();
      }
    catch (const InputError &error)
      {
        throw InputError("'" + name + "': " + error.what());
      }
  }
} // namespace isoquad::solve

#endif
