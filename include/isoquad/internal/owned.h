#ifndef isoquad_internal_owned_h
#define isoquad_internal_owned_h

#include <memory>
#include <utility>

namespace isoquad::internal
{
  /** Owns an object whose type the public headers do not define, and copies it when it is copied.
   */
  template <typename Object>
  class Owned
  {
  public:
    template <typename... Arguments>
    static Owned
    make(Arguments &&...arguments)
    {
      return {new Object(std::forward<Arguments>(arguments)...),
              [](const Object &original) { return new Object(original); },
              [](Object *const old) { delete old; }};
    }

    Owned(const Owned &other)
      : Owned(other.clone(*other), other.clone, other.object.get_deleter())
    {
    }

    Owned(Owned &&) noexcept = default;

    Owned &
    operator=(const Owned &other)
    {
      if (this != &other)
        *this = Owned(other);
      return *this;
    }

    Owned &
    operator=(Owned &&) noexcept = default;

    ~Owned() = default;

    Object &
    operator*() const
    {
      return *object;
    }

    Object *
    operator->() const
    {
      return object.get();
    }

  private:
    using Clone = Object *(*)(const Object &);
    using Destroy = void (*)(Object *);

    Owned(Object *const object, const Clone clone, const Destroy destroy)
      : object(object, destroy)
      , clone(clone)
    {
    }

    std::unique_ptr<Object, Destroy> object;
    Clone clone;
  };
} // namespace isoquad::internal

#endif
